"""The fit of STIR's mixing length to FLASH's runs of four stars (Couch, Warren & O'Connor 2020)."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from explosions import FINER, report, star
from long_runs import IMAGES, ROOT, Run, Settings, data, table

STARS = ["s9.0", "s12.0", "s15.0", "s20.0"]
DEFAULT = float(
    re.findall(r"mixing_length = { value = ([\d.]+)", (ROOT / "problems/supernova.toml").read_text())[0]
)
# The fit tries the default and its neighbours on a grid of this spacing, and moves along it while that gains.
SPACING = 0.03
# The margin of the time at which the shock passes 500 km, s.
LATENESS = 0.1
# That time is all that the fit needs.
BRIEF: Settings = {"time.after_explosion": 0.001}


def path(name: str) -> Path:
    return data(f"progenitors/kepler_sukhbold2016_tabbed/{name}_presn")


def flash(name: str) -> pd.DataFrame:
    return pd.read_csv(data(f"reference/stir/{name}_alpha1.25.csv")).query("time_after_bounce > 0")


def flash_times() -> list[float]:
    """When each shock passes 500 km, s after bounce, or NaN."""
    return [flash(name).query("shock_radius > 5e7")["time_after_bounce"].min() for name in STARS]


def times(models: list[Run]) -> list[float]:
    return [model.summary.get("explosion", {}).get("time", np.nan) for model in models]


def misfit(models: list[Run]) -> tuple[int, float]:
    """The number of wrong outcomes, and the largest error in a time, s."""
    ours, theirs = np.array(times(models)), np.array(flash_times())
    return int((np.isnan(ours) != np.isnan(theirs)).sum()), float(np.nan_to_num(np.abs(ours - theirs)).max())


def stars_at(alpha: float) -> list[Run]:
    if alpha == DEFAULT:
        return [star(path(name)) for name in STARS]
    return [star(path(name), BRIEF | {"turbulence.mixing_length": alpha}, f"-{alpha}") for name in STARS]


def fit() -> tuple[float, dict[float, list[Run]]]:
    """The mixing length of least misfit, and the runs that were tried."""
    best, tried = DEFAULT, {DEFAULT: stars_at(DEFAULT)}
    while untried := [it for it in (round(best - SPACING, 3), round(best + SPACING, 3)) if it not in tried]:
        tried |= {alpha: stars_at(alpha) for alpha in untried}
        best = min(tried, key=lambda alpha: misfit(tried[alpha]))
    return best, tried


def print_times(sets: dict[str, list[Run]]) -> None:
    def cells(values: list[float]) -> list[str]:
        return ["stalls" if np.isnan(time) else f"{1e3 * time:.0f}" for time in values]

    rows = [[label, *cells(times(models))] for label, models in sets.items()]
    table(["", *STARS], [["FLASH", *cells(flash_times())], *rows])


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
    figure.savefig(IMAGES / "stir.png", dpi=85)


def misses(label: str, models: list[Run]) -> list[str]:
    wrong, lateness = misfit(models)
    return [f"STIR {label}"] if wrong or lateness > LATENESS else []


def check() -> list[str]:
    """The default must be the best fit, and give FLASH's outcomes and times."""
    best, tried = fit()
    print_times({f"α = {alpha:.2f}": tried[alpha] for alpha in sorted(tried)})
    print(f"\nThe best fit is α = {best}.")
    draw(tried[DEFAULT])
    found = report(dict(zip(STARS, tried[DEFAULT], strict=True))) + misses("by default", tried[DEFAULT])
    return found + ([] if best == DEFAULT else ["STIR: the default is not the best fit"])


def check_finer() -> list[str]:
    """So must twice the zones."""
    models = [star(path(name), BRIEF | FINER, "-finer") for name in STARS]
    print_times({"Zones × 2": models})
    return misses("with twice the zones", models)
