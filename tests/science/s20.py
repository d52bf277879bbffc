"""The star s20WH07 with SFHo, against GR1D's and FLASH's runs for O'Connor et al. (2018)."""

from collections.abc import Iterator

import pandas as pd
from bands import Band, draw
from long_runs import Array, Settings, data, run
from records import Row, Table, deviation

CODES = ["GR1D", "FLASH"]
# GR1D's, s. FLASH starts after bounce.
BOUNCE, BOUNCE_TARGET = 0.30018, 0.05
UNTIL = 400
# The references have no nucleon mean fields.
SETTINGS: Settings = {
    "eos.interaction": "sfho",
    "opacity.mean_fields": "false",
    "time.after_bounce": UNTIL / 1e3,
    "output.snapshot_every": 0.1,
}
# Their luminosities and energies are an observer's, in columns that lack our prefix.
CURVES = [
    ("Shock radius", "shock_radius", 0.05, "km", (0, 180)),
    ("νe luminosity", "observed_luminosity_nue", 0.05, "1e51 erg/s", (0, 110)),
    ("Anti-νe luminosity", "observed_luminosity_anue", 0.05, "1e51 erg/s", (0, 110)),
    ("Heavy luminosity", "observed_luminosity_nux", 0.08, "1e51 erg/s", (0, 60)),
    ("Accretion rate", "accretion_rate", 0.1, "M☉/s", (0, 4)),
    ("νe mean energy", "observed_mean_energy_nue", 0.04, "MeV", (8, 22)),
    ("Anti-νe mean energy", "observed_mean_energy_anue", 0.04, "MeV", (8, 22)),
    ("Heavy mean energy", "observed_mean_energy_nux", 0.04, "MeV", (8, 22)),
]


def star() -> Settings:
    return SETTINGS | {"initial.profile": data("progenitors/short/s20WH07.short")}


def published(code: str, column: str) -> tuple[Array, Array]:
    rows = pd.read_csv(data(f"reference/oconnor2018/{code.lower()}.csv"))
    return 1e3 * rows["time_after_bounce"].to_numpy(), rows[column.removeprefix("observed_")].to_numpy()


def check() -> Iterator[Table]:
    plain = run("s20", "collapse", star())
    table: Settings = {"opacity": '{ kind = "table", file = "" }', "opacity.file": plain.folded_opacities()}
    model = run("s20-folded", "collapse", star() | table)
    bands = [Band(*it, {code: published(code, it[1]) for code in CODES}, (0, UNTIL)) for it in CURVES]
    draw("s20", bands, model)
    rows: dict[str, Row] = {it.name: [f"{it.target:.0%}", *it.row(model), it.row(plain)[0]] for it in bands}
    bounces = [deviation(it.summary["bounce"]["time"] / BOUNCE - 1, BOUNCE_TARGET) for it in (model, plain)]
    rows["Time of bounce"] = [f"{BOUNCE_TARGET:.0%}", bounces[0], "", bounces[1]]
    heading = ["Largest deviation", "Mean deviation", "Largest, with pair kernels"]
    yield Table("s20", ["Quantity", "Target", *heading], rows, "s20WH07 by nurad, GR1D and FLASH")
