"""A file that names only a star, its neutrinos and its end, against `supernova` without convection."""

from collections.abc import Iterator

import numpy as np
from explosions import NO_STIR, star
from long_runs import Array, Run, data, problem_file, run
from records import Row, Table, deviation

STARS = ["short/s15s7b2.short", "kepler_v10201/s15presn", "flash/d96InitModel.txt"]
TEXT = '[radiation]\nparticles = "neutrinos"\n[time]\nafter_bounce = 0.1\n'
COLUMNS = ["shock_radius", "gain_heating", "luminosity_nue", "luminosity_anue", "luminosity_nux"]
COLUMNS += ["mean_energy_nue"]
TARGET = 0.02


def curve(model: Run, column: str) -> Array:
    """At every millisecond. The heating flickers by some percent with the steps, so it is a mean over ten."""
    values = np.array([model.at(column, ms) for ms in range(51, 101)])
    return np.asarray(values.reshape(-1, 10 if column == "gain_heating" else 1).mean(axis=1))


def check() -> Iterator[Table]:
    """Each curve is judged from 50 ms after bounce, when there is a gain region."""
    rows: dict[str, Row] = {}
    for path in (data(f"progenitors/{name}") for name in STARS):
        short = run(f"short-{path.name}", problem_file("short.toml", TEXT), {"initial.profile": path})
        full = star(path, NO_STIR | {"time.after_bounce": 0.1}, "-100-ms")
        errors = [np.abs(curve(short, column) / curve(full, column) - 1).max() for column in COLUMNS]
        rows[f"`{path.name}`"] = [deviation(error, TARGET) for error in errors]
    yield Table("short", ["Star", *(f"`{column}`" for column in COLUMNS)], rows)
