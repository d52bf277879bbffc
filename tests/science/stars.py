"""Every real star at hand, and the built-in one, through bounce with the settings of `collapse` unchanged."""

from collections.abc import Iterator

import energy
from explosions import progenitors
from long_runs import Settings, run
from records import Row, Table, tracked

COLUMNS = {
    "Bounce, ms": ("time", 1e-3),
    "Density, 1e14 g/cm³": ("central_density", 1e14),
    "Lepton fraction": ("central_lepton_fraction", 1),
    "Shock mass, M☉": ("shock_mass", 1),
}


def check() -> Iterator[Table]:
    stars: dict[str, Settings] = {"built-in": {}}
    stars |= {path.name: {"initial.profile": path} for path in progenitors()}
    rows: dict[str, Row] = {}
    for name, settings in stars.items():
        star = run(
            f"stars-{name}", "collapse", settings | {"time.after_bounce": 0.05, "output.snapshot_every": 0.1}
        )
        numbers = [star.summary["bounce"][key] / unit for key, unit in COLUMNS.values()]
        numbers += [star.summary["peak_nue_luminosity"] / 1e53, star.at("shock_radius", 50) / 1e5]
        rows[f"`{name}`"] = [*map(tracked, numbers), *energy.errors(star)]
    yield Table(
        "stars", ["Star", *COLUMNS, "νe burst, 1e53 erg/s", "Shock at 50 ms, km", *energy.HEADING], rows
    )
