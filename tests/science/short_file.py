"""A file that names only a star, its neutrinos and its end, against `supernova` without convection."""

import numpy as np
from explosions import star
from long_runs import ROOT, Run, data, run, table
from numpy.typing import NDArray

STARS = ["short/s15s7b2.short", "kepler_v10201/s15presn", "flash/d96InitModel.txt"]
TEXT = '[initial]\nprofile = "{}"\n[radiation]\nparticles = "neutrinos"\n[time]\nafter_bounce = 0.1\n'
COLUMNS = [
    "shock_radius",
    "gain_heating",
    "luminosity_nue",
    "luminosity_anue",
    "luminosity_nux",
    "mean_energy_nue",
]
MARGIN = 0.02


def curve(model: Run, column: str) -> NDArray[np.float64]:
    """At every millisecond. The heating flickers by some percent with the steps, so it is a mean over ten."""
    values = np.array([model.at(column, ms) for ms in range(51, 101)])
    return np.asarray(values.reshape(-1, 10 if column == "gain_heating" else 1).mean(axis=1))


def check() -> list[str]:
    """Each curve is judged from 50 ms after bounce, when there is a gain region."""
    rows, misses = [], []
    for path in (data(f"progenitors/{name}") for name in STARS):
        file = ROOT / "runs" / "science" / f"short-{path.name}.toml"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(TEXT.format(path))
        short = run(file.stem, str(file), {})
        full = star(path, {"turbulence.mixing_length": 0, "time.after_bounce": 0.1}, "-100-ms")
        errors = [np.abs(curve(short, column) / curve(full, column) - 1).max() for column in COLUMNS]
        rows.append([f"`{path.name}`", *(f"{error:.2%}" for error in errors)])
        misses += [] if np.max(errors) <= MARGIN else [f"short file: {path.name}"]
    table(["Star", *COLUMNS], rows)
    return misses
