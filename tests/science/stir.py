"""The fit of STIR's mixing length to FLASH's runs of four stars (Couch, Warren & O'Connor 2020)."""

import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from explosions import FINER, energy, star, table
from long_runs import PROGRAM, Run, Settings, data
from records import CHANGE, PAGES, Figure, Row, Table, against, outcome

# Each star, with its time of bounce in FLASH, ms.
STARS = {"s9.0": 167, "s12.0": 180, "s15.0": 201, "s20.0": 293}
# The fit tries the default and its neighbours on a grid of this spacing, and moves along it while that gains.
SPACING = 0.03
# The target for the error in the time at which the shock passes 500 km, ms.
LATENESS = 100
# That time is all that the fit needs.
BRIEF: Settings = {"time.after_explosion": 0.001}


def path(name: str) -> Path:
    return data(f"progenitors/kepler_sukhbold2016_tabbed/{name}_presn")


def flash(name: str) -> pd.DataFrame:
    return pd.read_csv(data(f"reference/stir/{name}_alpha1.25.csv")).query("time_after_bounce > 0")


def flash_time(name: str) -> float:
    """When the shock passes 500 km, ms after bounce, or NaN."""
    return float(1e3 * flash(name).query("shock_radius > 5e7")["time_after_bounce"].min())


def explosion_time(name: str, model: Run) -> Figure:
    """Ours against FLASH's, or the outcome if ours does not explode."""
    theirs = flash_time(name)
    if model.summary["outcome"] != "exploded":
        return outcome(model.summary["outcome"], "stalled" if np.isnan(theirs) else "exploded")
    ours = 1e3 * model.summary["explosion"]["time"]
    if np.isnan(theirs):
        return Figure("exploded", f"{ours:.0f}", "stalled", 0)
    return against(ours, theirs, LATENESS, CHANGE)


def misfit(models: list[Run]) -> tuple[int, float]:
    """The number of wrong outcomes, and the largest error in a time."""
    errors = np.array([it.distance(it.reference) for it in map(explosion_time, STARS, models)])
    return int(np.isinf(errors).sum()), float(errors[np.isfinite(errors)].max(initial=0))


def times(name: str, rows: dict[str, Row]) -> Table:
    theirs: Row = ["stalled" if np.isnan(ms) else f"{ms:.0f}" for ms in map(flash_time, STARS)]
    return Table(name, ["Shock at 500 km, ms", *STARS], {"FLASH": theirs} | rows)


def draw(models: list[Run]) -> None:
    figure, axes = plt.subplots(2, 4, figsize=(13, 5.5), layout="constrained", sharex=True, sharey="row")
    for name, model, panels in zip(STARS, models, axes.T, strict=True):
        theirs, ours = flash(name), model.history.query("ms > 2")
        for panel, column, unit in zip(
            panels, ["shock_radius", "explosion_energy"], [1e5, 1e51], strict=True
        ):
            panel.plot(1e3 * theirs["time_after_bounce"], theirs[column] / unit, color="0.45", label="FLASH")
            panel.plot(ours["ms"], ours[column] / unit, "C3", label="nurad")
        panels[0].set(title=name, yscale="log", xlim=(0, 1000), ylim=(40, 2e4))
        panels[1].set(xlabel="ms after bounce")
    axes[0, 0].set(ylabel="shock radius, km")
    axes[1, 0].set(ylabel="diagnostic energy, 1e51 erg")
    axes[1, 0].legend(frameon=False)
    figure.savefig(PAGES / "flash.png", dpi=85)


def check() -> Iterator[Table]:
    models = {name: star(path(name)) for name in STARS}
    draw(list(models.values()))
    rows: dict[str, Row] = {}
    for (name, model), theirs in zip(models.items(), times("", {}).rows["FLASH"], strict=True):
        bounce = against(1e3 * model.summary["bounce"]["time"], STARS[name])
        rows[name] = [str(STARS[name]), bounce, theirs, explosion_time(name, model), "", ""]
        if model.summary["outcome"] == "exploded" and theirs != "stalled":
            curve, end = flash(name), model.history["ms"].iloc[-1] / 1e3
            then = np.interp(end, curve["time_after_bounce"], curve["explosion_energy"]) / 1e51
            rows[name][-2:] = f"{then:.3g}", against(energy(model) / 1e51, then, share=CHANGE)
    quantities = ["bounce, ms", "shock at 500 km, ms", "energy, 1e51 erg"]
    heading = [f"{code}: {quantity}" for quantity in quantities for code in ("FLASH", "nurad")]
    yield Table("flash", ["Star", *heading], rows, "Four stars' shock radii and energies in nurad and FLASH")
    yield table("flash-remnants", models)


def fit() -> Iterator[Table]:
    """The default mixing length must be the one of least misfit."""
    problem = subprocess.check_output([PROGRAM, "show", "supernova"], text=True)
    best = default = float(re.findall(r"mixing_length = { value = ([\d.]+)", problem)[0])
    tried = {default: [star(path(name)) for name in STARS]}
    while untried := [it for it in (round(best - SPACING, 3), round(best + SPACING, 3)) if it not in tried]:
        for alpha in untried:
            settings = BRIEF | {"turbulence.mixing_length": alpha}
            tried[alpha] = [star(path(name), settings, f"-{alpha}") for name in STARS]
        best = min(tried, key=lambda alpha: misfit(tried[alpha]))
    rows: dict[str, Row] = {f"α = {it:.2f}": [*map(explosion_time, STARS, tried[it])] for it in sorted(tried)}
    yield times("stir", rows)
    yield Table("stir-best", ["Default α", "Best α"], {str(default): [outcome(str(best), str(default))]})


def finer() -> Iterator[Table]:
    models = [star(path(name), BRIEF | FINER, "-finer") for name in STARS]
    yield times("stir-finer", {"Twice the zones": [*map(explosion_time, STARS, models)]})
