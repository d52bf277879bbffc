"""Model N13 of Liebendörfer, Rampp, Janka & Mezzacappa (2005), against their two Boltzmann codes."""

from collections.abc import Callable
from dataclasses import dataclass

import audit
import frozen
import h5py
import matplotlib.pyplot as plt
import moving
import numpy as np
import nurad
from bands import Band, judge
from long_runs import IMAGES, Run, Settings, data, run, run_folder, table
from numpy.typing import NDArray

CODES = {"AB": "AGILE-BOLTZTRAN", "VX": "VERTEX"}
# The physics of that comparison.
PHYSICS: Settings = {
    "radiation.flavors": 1,
    "radiation.groups.max": 320,
    "gravity.relativistic": "false",
    "eos.incompressibility": 180,
    "eos.original_alphas": "true",
    "opacity.bremsstrahlung": "false",
    "opacity.ion_correlations": "false",
    "opacity.weak_magnetism": "false",
    "time.after_bounce": 0.25,
    "output.snapshot_every": 0.1,
}
FINER: dict[str, Settings] = {
    "zones × 2": {"grid.x1.zones": 400, "grid.x1.first_width": 0.35e5},
    "groups × 2": {"radiation.groups.count": 36},
}
LIMITERS = ["bruenn", "larsen"]
# The published profiles on either side of bounce: the names of their files, and their times, ms.
AROUND, AROUND_MS = ("-002", "+003"), (-1.9, 2.9)


@dataclass
class Figure:
    """A published figure, and how far ours may be from the codes' mean: a fraction, unless `absolute`."""

    name: str
    published: tuple[float, float]
    margin: float
    measure: Callable[[Run], float]
    absolute: bool = False

    def holds(self, value: float) -> bool:
        mean = sum(self.published) / 2
        return abs(value - mean) <= self.margin * (1 if self.absolute else mean)


def at_bounce(key: str, unit: float = 1) -> Callable[[Run], float]:
    return lambda model: float(model.summary["bounce"][key]) / unit


def at_time(column: str, ms: float, unit: float = 1) -> Callable[[Run], float]:
    return lambda model: model.at(column, ms) / unit


FIGURES = [
    Figure("Central Ye", (0.292, 0.287), 0.015, at_bounce("central_ye"), absolute=True),
    Figure("Lepton fraction", (0.349, 0.342), 0.015, at_bounce("central_lepton_fraction"), absolute=True),
    Figure("Mass inside the shock, M☉", (0.67, 0.66), 0.05, at_bounce("shock_mass"), absolute=True),
    Figure("Burst, 1e53 erg/s", (4.15, 4.55), 0.2, lambda model: model.summary["peak_nue_luminosity"] / 1e53),
    Figure("Shock at 50 ms, km", (185, 205), 0.15, at_time("shock_radius", 50, 1e5)),
    Figure("Shock at 100 ms, km", (253, 244), 0.15, at_time("shock_radius", 100, 1e5)),
    Figure("Shock at 250 ms, km", (206, 206), 0.15, at_time("shock_radius", 250, 1e5)),
    Figure("νe at 100 ms, 1e51 erg/s", (28.0, 28.7), 0.15, at_time("luminosity_nue", 100, 1e51)),
    Figure("Anti-νe, 1e51 erg/s", (26.2, 26.3), 0.15, at_time("luminosity_anue", 100, 1e51)),
    Figure("νe rms energy, MeV", (9.3, 9.0), 0.1, at_time("rms_energy_nue", 100)),
    Figure("Anti-νe rms energy, MeV", (12.6, 12.4), 0.1, at_time("rms_energy_anue", 100)),
]

# Title, our columns with the published tables', unit, and the ranges of time and value.
PANELS = [
    ("Shock radius, km", {"shock_radius": 14}, 1e5, (0, 250), (0, 300)),
    ("Burst of νe, 1e51 erg/s", {"luminosity_nue": 10}, 1e51, (-10, 25), (0, 500)),
    ("Central density, 1e14 g/cm³", {"central_density": 2}, 1e14, (-1, 3), (0, 4)),
    ("Luminosity of νe, 1e51 erg/s", {"luminosity_nue": 10}, 1e51, (-50, 250), (0, 60)),
    ("Luminosity of anti-νe, 1e51 erg/s", {"luminosity_anue": 11}, 1e51, (-50, 250), (0, 60)),
    ("Rms energy of νe, anti-νe, MeV", {"rms_energy_nue": 6, "rms_energy_anue": 7}, 1, (5, 250), (7, 15)),
]


def published(code: str) -> NDArray[np.float64]:
    return frozen.rows_of(data(f"reference/liebendoerfer2005/{code}_N13/datafile{code}-N13t.txt"))


def draw(model: Run) -> None:
    figure, axes = plt.subplots(2, 3, figsize=(12, 6.5), layout="constrained")
    series = {name: published(code) for code, name in CODES.items()}
    for panel, (title, columns, unit, times, values) in zip(axes.flat, PANELS, strict=True):
        for ours, theirs in columns.items():
            for (name, rows), style in zip(series.items(), ["-", "--"], strict=True):
                panel.plot(1e3 * rows[:, 0], rows[:, theirs] / unit, style, color="0.45", lw=1, label=name)
            panel.plot(model.history["ms"], model.history[ours] / unit, color="C3", lw=1.6, label="nurad")
        panel.set(title=title, xlim=times, ylim=values, xlabel="ms after bounce")
    axes[0, 0].legend(loc="lower right", frameon=False)
    figure.savefig(IMAGES / "n13.png", dpi=90)


def bands() -> list[Band]:
    series = [published(code) for code in CODES]
    curves = [
        ("Shock radius", "shock_radius", 14, 0.07),
        ("νe luminosity", "luminosity_nue", 10, 0.07),
        ("Anti-νe luminosity", "luminosity_anue", 11, 0.07),
        ("νe rms energy", "rms_energy_nue", 6, 0.04),
        ("Anti-νe rms energy", "rms_energy_anue", 7, 0.04),
    ]
    return [
        Band(name, ours, [(1e3 * rows[:, 0], rows[:, theirs]) for rows in series], margin)
        for name, ours, theirs, margin in curves
    ]


def central_density(star: Settings, model: Run) -> tuple[list[str], bool]:
    """A row for the density at bounce inside each code's innermost zone, and whether it misses."""
    folder = run_folder("n13-bounce", "collapse", star | {"time.end": model.summary["bounce"]["time"]})
    with h5py.File(max(folder.glob("snapshot-*.h5"))) as file:
        volumes = file["grid/x1_faces"][:] ** 3
        inside = np.cumsum([0, *(file["gas/density"][0] * np.diff(volumes))])
    at_bounce = [rows[np.abs(rows[:, 0]).argmin()] for rows in map(published, CODES)]
    errors = [np.interp(row[1] ** 3, volumes, inside) / row[1] ** 3 / row[2] - 1 for row in at_bounce]
    error = float(np.clip(0, min(errors), max(errors)))
    radii = " and ".join(f"{row[1] / 1e5:.1f}" for row in at_bounce)
    return [f"Density at bounce, inside {radii} km", "4%", f"{error:+.1%}"], abs(error) > 0.04


def taken_over(code: str) -> Run:
    """Goes on from a code's own matter, 2.9 ms after its bounce. The neutrinos that it had trapped are in equilibrium."""
    matter = data(f"reference/liebendoerfer2005/{code}_N13/datafile{code}-N13h+003.txt")
    start: Settings = {"initial.profile": matter, "initial.radiation": "equilibrium", "grid.x1.max": 1.5e8}
    model = run(f"n13-from-{code}", "collapse", PHYSICS | start)
    model.history["ms"] = 2.9 + 1e3 * model.history["time"]
    return model


def heated(model: Run) -> Settings:
    """Gives the shocked mantle 1 MeV for each baryon, in the half millisecond after a model's bounce."""
    bounce, lasting = model.summary["bounce"]["time"], 5e-4
    place = f"t > {bounce} && t < {bounce + lasting} && density > 1e12 && density < 1e14"
    return {"hydro.heating": f"if({place}, density * {frozen.MEV / frozen.BARYON / lasting}, 0)"}


def gains(stars: dict[str, Settings], model: Run) -> None:
    """Prints the energy that appears across bounce in each code's star, and in ours, which bounce with `model`."""
    matter, found = nurad.Matter(set={key: it for key, it in PHYSICS.items() if key.startswith("eos.")}), {}
    for code in CODES:
        stem, rows = f"reference/liebendoerfer2005/{code}_N13/datafile{code}-N13", published(code)
        shells = [
            audit.published(data(f"{stem}h{it}.txt"), data(f"{stem}r{it}.txt"), matter) for it in AROUND
        ]
        found[code] = audit.gain(shells, AROUND_MS, (1e3 * rows[:, 0], rows[:, 10] + rows[:, 11]), matter)
    bounce = model.summary["bounce"]["time"]
    for n, (name, star) in enumerate(stars.items()):
        before = run_folder(
            f"n13-audit-{n}-before", "collapse", star | {"time.end": bounce + AROUND_MS[0] / 1e3}
        )
        after = run(f"n13-audit-{n}", "collapse", star | {"time.end": bounce + AROUND_MS[1] / 1e3})
        shells = [audit.ours(max(folder.glob("snapshot-*.h5"))) for folder in (before, after.folder)]
        ms, nue, anue = after.history[["ms", "luminosity_nue", "luminosity_anue"]].to_numpy().T
        found[name] = audit.gain(shells, AROUND_MS, (ms, nue + anue), matter)
    table(["", *found], [["Gain, 1e50 erg", *(f"{gain / 1e50:.1f}" for gain in found.values())]])


def causes(star: Settings, model: Run, variants: dict[str, Run]) -> None:
    """Prints the worst errors of other runs, which tell the causes of the misses apart."""
    warm, fine = star | heated(model), star | FINER["zones × 2"] | heated(variants["zones × 2"])
    variants = variants | {
        "Heated at bounce": run("n13-heated", "collapse", warm),
        "Heated, zones × 2": run("n13-heated-zones", "collapse", fine),
    }
    variants |= {f"From {code}'s matter at 3 ms": taken_over(code) for code in CODES}
    curves = bands()
    rows = [[name, *(f"{it.worst(other, 250)[0]:+.0%}" for it in curves)] for name, other in variants.items()]
    table(["", *(band.name for band in curves)], rows)
    gains({"nurad": star, "nurad, heated": warm}, model)


def check() -> list[str]:
    """Prints the comparison, and returns what misses its margin."""
    star = PHYSICS | {"initial.profile": data("reference/liebendoerfer2005/VX_N13/datafileVX-N13h-096.txt")}
    model = run("n13", "collapse", star)
    draw(model)
    rows, misses = judge(bands(), model, 250)
    row, too_dense = central_density(star, model)
    misses += [row[0]] if too_dense else []
    table(["", "Margin", "Worst"], [*rows, row])
    variants = {name: run(f"n13-{name.split()[0]}", "collapse", star | more) for name, more in FINER.items()}
    limited = {f"`{it}`": run(f"n13-{it}", "collapse", star | {"radiation.limiter": it}) for it in LIMITERS}
    causes(star, model, limited | variants)
    rows = []
    for figure in FIGURES:
        value = figure.measure(model)
        changes = {name: figure.measure(variant) / value - 1 for name, variant in variants.items()}
        misses += [] if figure.holds(value) else [figure.name]
        misses += [f"{figure.name}, with {name}" for name in FINER if abs(changes[name]) >= 0.05]
        margin = f"{figure.margin}" if figure.absolute else f"{figure.margin:.0%}"
        numbers = [f"{number:.3g}" for number in (*figure.published, value)]
        rows.append([figure.name, *numbers, margin, *(f"{change:+.1%}" for change in changes.values())])
    table(["", *CODES, "nurad", "Margin", *variants], rows)
    frozen.report(list(CODES), PHYSICS)
    moving.report("n13", star, [20, 40])
    print(f"\nThe energy is off by at most {model.worst_drift(100):.1e} erg up to 100 ms after bounce.")
    return misses + ([] if model.worst_drift(100) < 1e50 else ["N13's energy"])
