"""The star s20WH07 with SFHo, against GR1D's and FLASH's runs for O'Connor et al. (2018)."""

import matplotlib.pyplot as plt
import moving
import pandas as pd
import rays
from bands import Band, judge
from long_runs import IMAGES, Run, Settings, data, run, table

CODES = {"GR1D": "gr1d", "FLASH": "flash"}
# GR1D's, s. FLASH starts after bounce.
BOUNCE, BOUNCE_MARGIN = 0.30018, 0.05
UNTIL = 400
SETTINGS: Settings = {
    "eos.interaction": "sfho",
    "radiation.groups.max": 320,
    "time.after_bounce": UNTIL / 1e3,
    "output.snapshot_every": 0.1,
}
VARIANTS: dict[str, Settings] = {"Without `grid.sharp_shells`": {"grid.sharp_shells": "false"}}
# Their column, with its name, margin, unit and range in the picture.
CURVES = {
    "shock_radius": ("Shock radius", 0.08, 1e5, "km", (0, 180)),
    "luminosity_nue": ("νe luminosity", 0.08, 1e51, "1e51 erg/s", (0, 110)),
    "luminosity_anue": ("Anti-νe luminosity", 0.08, 1e51, "1e51 erg/s", (0, 110)),
    "luminosity_nux": ("Heavy luminosity", 0.15, 1e51, "1e51 erg/s", (0, 60)),
    "accretion_rate": ("Accretion rate", 0.1, 1, "M☉/s", (0, 4)),
    "mean_energy_nue": ("νe mean energy", 0.05, 1, "MeV", (8, 22)),
    "mean_energy_anue": ("Anti-νe mean energy", 0.05, 1, "MeV", (8, 22)),
    "mean_energy_nux": ("Heavy mean energy", 0.05, 1, "MeV", (8, 22)),
}


def bands() -> list[Band]:
    """Their light is an observer's."""
    tables = [pd.read_csv(data(f"reference/oconnor2018/{file}.csv")) for file in CODES.values()]
    return [
        Band(
            name,
            f"observed_{column}" if column.startswith(("luminosity", "mean")) else column,
            [(1e3 * rows["time_after_bounce"].to_numpy(), rows[column].to_numpy()) for rows in tables],
            margin,
        )
        for column, (name, margin, *_) in CURVES.items()
    ]


def draw(model: Run) -> None:
    figure, axes = plt.subplots(2, 4, figsize=(13, 6), layout="constrained")
    for panel, band, (*_, unit, label, values) in zip(axes.flat, bands(), CURVES.values(), strict=True):
        for code, (times, theirs), style in zip(CODES, band.curves, ["-", "--"], strict=True):
            panel.plot(times, theirs / unit, style, color="0.45", lw=1, label=code)
        panel.plot(model.history["ms"], model.history[band.column] / unit, color="C3", lw=1.6, label="nurad")
        panel.set(title=f"{band.name}, {label}", xlim=(0, UNTIL), ylim=values, xlabel="ms after bounce")
    axes[0, 0].legend(loc="lower left", frameon=False)
    figure.savefig(IMAGES / "s20.png", dpi=85)


def check() -> list[str]:
    """Prints the comparison, and returns what misses its margin."""
    settings = SETTINGS | {"initial.profile": data("progenitors/short/s20WH07.short")}
    model = run("s20", "collapse", settings)
    others = [run(f"s20-{n}", "collapse", settings | keys) for n, keys in enumerate(VARIANTS.values())]
    draw(model)
    rows, misses = judge(bands(), model, UNTIL)
    for other in others:
        rows = [[*row, theirs[-1]] for row, theirs in zip(rows, judge(bands(), other, UNTIL)[0], strict=True)]
    delay, *delays = (star.summary["bounce"]["time"] / BOUNCE - 1 for star in (model, *others))
    rows.append(["Time of bounce", f"{BOUNCE_MARGIN:.0%}", *(f"{one:+.1%}" for one in (delay, *delays))])
    table(["", "Margin", "Worst", *VARIANTS], rows)
    early = run("s20-early", "collapse", settings | {"time.after_bounce": 0.02})
    rays.report(
        [(early, early.snapshots()[-1]), *((model, snapshot) for snapshot in model.snapshots()[-5:-1])]
    )
    moving.report("s20", settings, [20, 40, 100])
    return [f"s20: {name}" for name in misses + ([] if abs(delay) <= BOUNCE_MARGIN else ["Time of bounce"])]
