"""The books on energy to 500 ms after bounce, for three stars with each limiter, on fine and coarse grids."""

from long_runs import Settings, data, run, table

STARS = {
    "s15s7b2": "short/s15s7b2.short",
    "s20.0": "kepler_sukhbold2016_tabbed/s20.0_presn",
    "9.6 M☉": "flash/d96InitModel.txt",
}
# Star, limiter, zones, and the outer edge in km.
RUNS = [
    ("9.6 M☉", "levermore-pomraning", 260, 15_000),
    ("9.6 M☉", "minerbo", 150, 5_000),
    ("9.6 M☉", "larsen", 400, 20_000),
    ("9.6 M☉", "bruenn", 150, 20_000),
    ("s15s7b2", "levermore-pomraning", 200, 5_000),
    ("s15s7b2", "minerbo", 150, 20_000),
    ("s15s7b2", "larsen", 150, 5_000),
    ("s15s7b2", "bruenn", 150, 20_000),
    ("s20.0", "levermore-pomraning", 150, 20_000),
    ("s20.0", "minerbo", 150, 5_000),
    ("s20.0", "larsen", 150, 20_000),
    ("s20.0", "bruenn", 150, 5_000),
]
# A tenth of a supernova's energy, erg.
ALLOWED = 1e50


def check() -> list[str]:
    """Prints the largest error of each run, spared energy included, and returns those above what is allowed."""
    misses, rows = [], []
    for star, limiter, zones, edge in RUNS:
        settings: Settings = {
            "initial.profile": data(f"progenitors/{STARS[star]}"),
            "radiation.limiter": limiter,
        }
        settings |= {"grid.x1.zones": zones, "grid.x1.max": edge * 1e5}
        settings |= {"time.after_bounce": 0.5, "output.snapshot_every": 0.1}
        name = f"energy-{star.split()[0]}-{limiter}"
        history = run(name, "collapse", settings).history
        error = (history["energy_drift"].abs() + history["spared_energy"].abs()).max()
        rows.append([star, limiter, str(zones), f"{edge:,}", f"{error:.1e}"])
        misses += [] if error < ALLOWED else [name]
    table(["Star", "Limiter", "Zones", "Outer edge, km", "Energy error, erg"], rows)
    return misses
