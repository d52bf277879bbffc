"""`supernova`: the built-in star, and every real one."""

from collections.abc import Iterator
from pathlib import Path

from long_runs import Run, Settings, data, run, side_by_side
from records import CHANGE, CHAOTIC, Row, Table, against, budget, deviation, outcome, tracked

# The targets: of a change in the energy with resolution; and of the budget from 50 ms on, in erg or as a share of the
# explosion.
CONVERGED, DRIFT, DRIFT_SHARE = 0.2, 2e49, 0.05
# Twice the zones of `supernova`.
FINER: Settings = {"grid.x1.zones": 600, "grid.x1.first_width": 0.3e5}
NO_STIR: Settings = {"turbulence.mixing_length": 0}
# When GR1D's s40WH07 bounces, and how much later it makes a black hole, ms.
BOUNCE, BLACK_HOLE = 378, 537
# The summary's figures of an explosion, with their units.
EXPLOSION = {
    "Shock at 500 km, ms": ("time", 1e-3),
    "Diagnostic energy, 1e51 erg": ("energy", 1e51),
    "Less the envelope's binding": ("net_energy", 1e51),
    "Nickel, M☉": ("nickel_mass", 1),
}


def star(path: Path, settings: Settings | None = None, label: str = "") -> Run:
    return run(f"supernova-{path.name}{label}", "supernova", {"initial.profile": path} | (settings or {}))


def progenitors() -> list[Path]:
    """A polytrope's file has no temperature or Ye, which nuclear matter needs."""
    return [path for path in sorted(data("progenitors").glob("*/*")) if not path.name.startswith("poly")]


def energy(model: Run) -> float:
    return float(model.history["explosion_energy"].iloc[-1])


def describe(model: Run, expected: str | None) -> Row:
    """The energy error is the largest change in the budget from 50 ms after bounce."""
    late, explosion = model.history[model.history["ms"] >= 50], model.summary.get("explosion")
    errors = (late["energy_drift"] + late["spared_energy"]).to_numpy()
    # Only a 2-D run has a strain.
    share = CHAOTIC if "strain" in late else CHANGE
    return [
        outcome(
            model.summary["outcome"] + (", with a warning" if model.summary["warnings"] else ""), expected
        ),
        *(tracked(explosion[key] / unit, share) if explosion else "" for key, unit in EXPLOSION.values()),
        tracked(late["ms"].iloc[-1], share),
        tracked(late["pns_mass"].iloc[-1]),
        budget(float(abs(errors - errors[0]).max()), max(DRIFT, DRIFT_SHARE * energy(model))),
    ]


def table(name: str, models: dict[str, Run], *expected: str) -> Table:
    """`expected` has each model's outcome, if those are known."""
    heading = ["Star", "Outcome", *EXPLOSION, "Run ends, ms", "Remnant, M☉", "Energy error, erg"]
    pairs = zip(models.items(), expected or [None] * len(models), strict=True)
    return Table(name, heading, {label: describe(model, known) for (label, model), known in pairs})


def built_in() -> Iterator[Table]:
    models = {"Built in": run("supernova", "supernova", {})}
    models["Without STIR"] = run("supernova-no-stir", "supernova", NO_STIR)
    yield table("supernova", models, "exploded", "stalled")


def finer() -> Iterator[Table]:
    plain = energy(run("supernova", "supernova", {}))
    grids: dict[str, Settings] = {"groups": {"radiation.groups.count": 28}, "zones": FINER}
    models = {f"Twice the {it}": run(f"supernova-{it}", "supernova", keys) for it, keys in grids.items()}
    found = table("supernova-finer", models, "exploded", "exploded")
    found.heading.append("Change in energy")
    for label, model in models.items():
        found.rows[label].append(deviation(energy(model) / plain - 1, CONVERGED))
    yield found


def survey() -> Iterator[Table]:
    names = [f"`{path.name}`" for path in progenitors()]
    yield table("survey", dict(zip(names, side_by_side(star, progenitors()), strict=True)))


def black_hole() -> Iterator[Table]:
    """Against GR1D in full relativity, with its matter and opacities (O'Connor 2015)."""
    off = ["nucleon_recoil", "many_body", "shell_model_captures", "mean_fields"]
    shared: Settings = NO_STIR | {"time.stalled_after": "", "eos.interaction": "skyrme"}
    shared |= {f"opacity.{it}": "false" for it in off}
    variants: dict[str, tuple[str, Settings]] = {
        "s40WH07": ("", {}),
        "With `eos.original_alphas`": ("-original", {"eos.original_alphas": "true"}),
        "With groups to 300 MeV": ("-300", {"radiation.groups.max": 300}),
    }
    rows: dict[str, Row] = {"GR1D": ["black-hole", str(BOUNCE), str(BLACK_HOLE), "", ""]}
    for label, (suffix, own) in variants.items():
        heavy = star(data("progenitors/short/s40WH07.short"), shared | own, f"-ls220{suffix}")
        rows[label] = [
            outcome(heavy.summary["outcome"], "black-hole"),
            against(1e3 * heavy.summary["bounce"]["time"], BOUNCE),
            against(1e3 * heavy.summary.get("black_hole_time", 0), BLACK_HOLE, 0.15 * BLACK_HOLE),
            tracked(heavy.history["pns_mass"].iloc[-1]),
            budget(heavy.energy_error(), DRIFT),
        ]
    heading = [
        "Run",
        "Outcome",
        "Bounce, ms",
        "Black hole, ms after bounce",
        "Baryon mass, M☉",
        "Energy error, erg",
    ]
    yield Table("black-hole", heading, rows)


def light_stars() -> Iterator[Table]:
    """The 9.6 M☉ star must explode in 1-D without STIR, and harder in 2-D."""
    path = data("progenitors/flash/d96InitModel.txt")
    models = {
        "Built in, 2-D": run("supernova-2d", "supernova-2d", {}),
        "9.6 M☉, 1-D": star(path, NO_STIR, "-no-stir"),
        "9.6 M☉, 2-D": run("supernova-2d-9.6", "supernova-2d", {"initial.profile": path}),
    }
    yield table("light", models, *["exploded"] * 3)
    stronger = "2-D" if energy(models["9.6 M☉, 2-D"]) > energy(models["9.6 M☉, 1-D"]) else "1-D"
    yield Table("light-energy", ["Star", "Has more energy in"], {"9.6 M☉": [outcome(stronger, "2-D")]})
