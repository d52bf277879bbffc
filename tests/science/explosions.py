"""`supernova`: the built-in star, and every real one."""

from pathlib import Path

import numpy as np
from long_runs import Run, Settings, data, run, table

# The margins: of a change in the energy with resolution; and of the budget from 50 ms on, in erg or as a share of the
# explosion.
CHANGE, DRIFT, DRIFT_SHARE = 0.2, 2e49, 0.05
# Twice the zones of `supernova`.
FINER: Settings = {"grid.x1.zones": 600, "grid.x1.first_width": 0.3e5}
HEADING = [
    "Outcome",
    "At, ms",
    "Ends, ms",
    "Energy, 1e51 erg",
    "Less the envelope",
    "Nickel, M☉",
    "Remnant, M☉",
]
HEADING += ["Energy error, erg"]


def star(path: Path, settings: Settings | None = None, label: str = "") -> Run:
    return run(f"supernova-{path.name}{label}", "supernova", {"initial.profile": path} | (settings or {}))


def drift(model: Run) -> float:
    """The largest change in what the books cannot account for, from 50 ms after bounce."""
    late = model.history[model.history["ms"] >= 50]
    errors = late["energy_drift"] + late["spared_energy"]
    return float((errors - errors.iloc[0]).abs().max())


def describe(model: Run) -> list[str]:
    last, blast = model.history.iloc[-1], model.summary.get("explosion")
    when, rest = "", ["", "", ""]
    if blast:
        when = f"{1e3 * blast['time']:.0f}"
        rest = [f"{blast[key] / 1e51:.2g}" for key in ("energy", "net_energy")] + [
            f"{blast['nickel_mass']:.2g}"
        ]
    outcome = model.summary["outcome"].replace("-", " ").capitalize() + (
        ", with a warning" if model.summary["warnings"] else ""
    )
    return [outcome, when, f"{last['ms']:.0f}", *rest, f"{last['pns_mass']:.2f}", f"{drift(model):.0e}"]


def report(models: dict[str, Run]) -> list[str]:
    """Prints a table of them, and returns those whose books miss."""
    table(["Star", *HEADING], [[name, *describe(model)] for name, model in models.items()])
    allowed = {
        name: max(DRIFT, DRIFT_SHARE * model.at("explosion_energy", np.inf)) for name, model in models.items()
    }
    return [f"{name}: energy" for name, model in models.items() if drift(model) > allowed[name]]


def built_in() -> list[str]:
    """Its verdict must hold on finer grids, and it must stall without convection."""
    variants: dict[str, Settings] = {
        "Built in": {},
        "Without STIR": {"turbulence.mixing_length": 0},
        "Groups × 2": {"radiation.groups.count": 28},
        "Zones × 2": FINER,
    }
    models = {
        name: run(f"supernova-{n}", "supernova", keys) for n, (name, keys) in enumerate(variants.items())
    }
    misses, (plain, calm, *finer) = report(models), models.values()
    misses += (
        [] if (plain.summary["outcome"], calm.summary["outcome"]) == ("exploded", "stalled") else ["built in"]
    )
    changes = [
        model.at("explosion_energy", np.inf) / plain.at("explosion_energy", np.inf) - 1 for model in finer
    ]
    return misses + ([] if max(map(abs, changes)) < CHANGE else ["built in: resolution"])


def survey() -> list[str]:
    """Every star that has a temperature and a Ye must reach a verdict with no setting but its file."""
    paths = [path for path in sorted(data("progenitors").glob("*/*")) if not path.name.startswith("poly")]
    models = {f"`{path.name}`": star(path) for path in paths}
    return report(models)


def black_hole() -> list[str]:
    """A heavy star that does not rotate, and has no convection, must collapse with no warning."""
    patient: Settings = {
        "turbulence.mixing_length": 0,
        "time.stalled_after": 3,
        "initial.angular_velocity": "none",
    }
    heavy = star(data("progenitors/kepler_rotating/35OC@presn"), patient, "-calm")
    is_sound = heavy.summary["outcome"] == "black-hole" and not heavy.summary["warnings"]
    return report({"`35OC@presn`": heavy}) + ([] if is_sound else ["black hole"])


def light_stars() -> list[str]:
    """The 9.6 M☉ star must explode on one ray without STIR, and harder in two dimensions."""
    light = data("progenitors/flash/d96InitModel.txt")
    models = {
        "Built in, 2-D": run("supernova-2d", "supernova-2d", {}),
        "9.6 M☉, 1-D": star(light, {"turbulence.mixing_length": 0}, "-calm"),
        "9.6 M☉, 2-D": run("supernova-2d-9.6", "supernova-2d", {"initial.profile": light}),
    }
    misses = [name for name, model in models.items() if model.summary["outcome"] != "exploded"]
    _, ray, plane = (model.at("explosion_energy", np.inf) for model in models.values())
    return report(models) + misses + ([] if plane > ray else ["9.6 M☉: no harder in 2-D"])
