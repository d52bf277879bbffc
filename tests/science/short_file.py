"""A file that names only a star, its neutrinos and its end, against `supernova` without convection."""

import numpy as np
from explosions import star
from long_runs import ROOT, data, run, table

STARS = ["short/s15s7b2.short", "kepler_v10201/s15presn", "flash/d96InitModel.txt"]
TEXT = '[initial]\nprofile = "{}"\n[radiation]\nparticles = "neutrinos"\n[time]\nafter_bounce = 0.1\n'
COLUMNS = ["shock_radius", "gain_heating", "luminosity_nue", "luminosity_anue", "luminosity_nux", "mean_energy_nue"]
MARGIN = 0.02


def check() -> list[str]:
    """Each curve is judged at every millisecond from 50 ms after bounce, when there is a gain region."""
    rows, misses = [], []
    for path in (data(f"progenitors/{name}") for name in STARS):
        file = ROOT / "runs" / "science" / f"short-{path.name}.toml"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(TEXT.format(path))
        short = run(file.stem, str(file), {})
        full = star(path, {"turbulence.mixing_length": 0, "time.after_bounce": 0.1}, "-100-ms")
        errors = [max(abs(short.at(column, ms) / full.at(column, ms) - 1) for ms in range(50, 101)) for column in COLUMNS]
        rows.append([f"`{path.name}`", *(f"{error:.2%}" for error in errors)])
        misses += [] if np.max(errors) <= MARGIN else [f"short file: {path.name}"]
    table(["Star", *COLUMNS], rows)
    return misses
