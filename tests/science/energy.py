"""The conservation budgets to 500 ms after bounce, for three stars with each method of transport, on fine and coarse grids."""

from collections.abc import Iterator

from long_runs import Run, Settings, data, run
from records import Figure, Row, Table, budget

STARS = {
    "s15s7b2": "short/s15s7b2.short",
    "s20.0": "kepler_sukhbold2016_tabbed/s20.0_presn",
    "9.6 M☉": "flash/d96InitModel.txt",
}
# Star, method or limiter, zones, and the outer edge in km.
RUNS = [
    ("9.6 M☉", "two-moment", 260, 15_000),
    ("9.6 M☉", "minerbo", 150, 5_000),
    ("s15s7b2", "two-moment", 150, 20_000),
    ("s15s7b2", "larsen", 150, 5_000),
    ("s15s7b2", "bruenn", 150, 20_000),
    ("s20.0", "two-moment", 150, 5_000),
    ("s20.0", "levermore-pomraning", 150, 20_000),
]
HEADING = ["Energy error, erg", "Mass or lepton error"]


def errors(model: Run) -> Row:
    """Mass and lepton number must balance to 1e-10 of the whole, and may vary with rounding by a hundredth of that."""
    worst = float(abs(model.history[["mass_error", "lepton_error"]].to_numpy()).max())
    return [budget(model.energy_error()), Figure(worst, f"{worst:.0e}", 0, 1e-10, 1e-12)]


def check() -> Iterator[Table]:
    rows: dict[str, Row] = {}
    for star, method, zones, edge in RUNS:
        settings: Settings = {"initial.profile": data(f"progenitors/{STARS[star]}")}
        settings |= {} if method == "two-moment" else {"radiation.limiter": method}
        settings |= {"grid.x1.zones": zones, "grid.x1.max": edge * 1e5}
        settings |= {"time.after_bounce": 0.5, "output.snapshot_every": 0.1}
        model = run(f"energy-{star.split()[0]}-{method}", "collapse", settings)
        rows[f"{star}, `{method}`"] = [str(zones), f"{edge:,}", *errors(model)]
    yield Table("energy", ["Star and transport", "Zones", "Outer edge, km", *HEADING], rows)
