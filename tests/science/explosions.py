"""`supernova`: the built-in star, Sukhbold's against the published runs of STIR, and every other real star."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from long_runs import IMAGES, Run, Settings, data, run, table

SUKHBOLD = ["s9.0", "s12.0", "s15.0", "s20.0"]
# The published mixing length, which is the default, and the one that fits those four stars best.
PUBLISHED, FITTED = 1.25, 1.1
# The margins: of the time at which the shock passes 500 km, s; of the energy, as a factor; of a change in the energy
# with resolution; and of the books from 50 ms on, in erg or as a share of the explosion.
LATENESS, FACTOR, CHANGE, DRIFT, DRIFT_SHARE = 0.1, 1.5, 0.2, 2e49, 0.05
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


def sukhbold(name: str) -> Path:
    return data(f"progenitors/kepler_sukhbold2016_tabbed/{name}_presn")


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
        "Groups × 2": {"radiation.groups.count": 24},
        "Zones × 2": {"grid.x1.zones": 600, "grid.x1.first_width": 0.3e5},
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


def against_flash(name: str, model: Run) -> tuple[list[str], bool]:
    """The two times and the two energies, these at the last time of ours; and whether they agree."""
    theirs, blast = published(name), model.summary.get("explosion")
    passed = theirs["time_after_bounce"][theirs["shock_radius"] > 5e7].min()
    end = min(model.history["ms"].max() / 1e3, theirs["time_after_bounce"].max())
    energies = [
        model.at("explosion_energy", 1e3 * end),
        np.interp(end, theirs["time_after_bounce"], theirs["explosion_energy"]),
    ]
    times = [blast["time"] if blast else np.nan, passed]
    agree = bool(
        np.isnan(times).all()
        or (abs(times[0] - passed) <= LATENESS and max(energies) <= FACTOR * min(energies))
    )
    cells = [", ".join("never" if np.isnan(time) else f"{1e3 * time:.0f}" for time in times)]
    return [*cells, f"{energies[0] / 1e51:.2f}, {energies[1] / 1e51:.2f} at {1e3 * end:.0f} ms"], agree


def published(name: str) -> pd.DataFrame:
    return pd.read_csv(data(f"reference/stir/{name}_alpha{PUBLISHED}.csv"))


def calibration() -> list[str]:
    """Sukhbold's stars at both mixing lengths."""
    fitted: Settings = {"turbulence.mixing_length": FITTED}
    sets = {
        str(PUBLISHED): [star(sukhbold(name)) for name in SUKHBOLD],
        str(FITTED): [star(sukhbold(name), fitted, "-fitted") for name in SUKHBOLD],
    }
    figure, axes = plt.subplots(2, 4, figsize=(13, 5.5), layout="constrained", sharex=True, sharey="row")
    rows, misses = [], []
    for n, name in enumerate(SUKHBOLD):
        found = {label: against_flash(name, models[n]) for label, models in sets.items()}
        rows.append([name, *(cell for cells, _ in found.values() for cell in cells)])
        misses += [f"{name} at {label}" for label, (_, agree) in found.items() if not agree]
        for panel, column, unit in zip(
            axes[:, n], ["shock_radius", "explosion_energy"], [1e5, 1e51], strict=True
        ):
            flash = published(name).query("time_after_bounce > 0")
            panel.plot(
                1e3 * flash["time_after_bounce"], flash[column] / unit, color="0.45", label="FLASH, 1.25"
            )
            for (label, models), style in zip(sets.items(), ["C3-", "C0--"], strict=True):
                ours = models[n].history.query("ms > 2")
                panel.plot(ours["ms"], ours[column] / unit, style, label=f"nurad, {label}")
        axes[0, n].set(title=name, yscale="log", xlim=(0, 900), ylim=(40, 2e4))
        axes[1, n].set(xlabel="ms after bounce")
    axes[0, 0].set(ylabel="shock radius, km")
    axes[1, 0].set(ylabel="diagnostic energy, 1e51 erg")
    axes[1, 0].legend(frameon=False)
    figure.savefig(IMAGES / "stir.png", dpi=85)
    table(["Star", *(f"{what} at {label}" for label in sets for what in ("Time", "Energy"))], rows)
    return misses


def survey() -> list[str]:
    """Every star that has a temperature and a Ye must reach a verdict with no setting but its file."""
    paths = [path for path in sorted(data("progenitors").glob("*/*")) if not path.name.startswith("poly")]
    models = {f"`{path.name}`": star(path) for path in paths}
    patient: Settings = {"turbulence.mixing_length": 0, "time.stalled_after": 3}
    heavy = star(data("progenitors/kepler_rotating/35OC@presn"), patient, "-calm")
    misses = report(models | {"`35OC@presn`, without STIR": heavy})
    return misses + ([] if heavy.summary["outcome"] == "black-hole" else ["no black hole"])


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
