"""Model N13 of Liebendörfer, Rampp, Janka & Mezzacappa (2005), against their two Boltzmann codes."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
from bands import Band, draw
from long_runs import Array, Run, Settings, data, run
from records import Row, Table, against, budget, deviation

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
# Both codes burn the silicon and oxygen that fall in.
BURNING: Settings = {"hydro.burning": "true"}
FINER: dict[str, Settings] = {
    "zones": {"grid.x1.zones": 400, "grid.x1.first_width": 0.35e5},
    "groups": {"radiation.groups.count": 36},
}
# The target for the change in a single figure on those grids.
CONVERGED = 0.05
# Each code's figure, and the target for our distance from their mean: a number, or a percentage of it.
PUBLISHED = {
    "Central Ye at bounce": (0.292, 0.287, "0.015"),
    "Central lepton fraction at bounce": (0.349, 0.342, "0.015"),
    "Mass inside the shock at bounce, M☉": (0.67, 0.66, "0.05"),
    "Peak of the νe burst, 1e53 erg/s": (4.15, 4.55, "20%"),
    "Shock radius at 50 ms, km": (185, 205, "15%"),
    "Shock radius at 100 ms, km": (253, 244, "15%"),
    "Shock radius at 250 ms, km": (206, 206, "15%"),
    "νe luminosity at 100 ms, 1e51 erg/s": (28.0, 28.7, "15%"),
    "Anti-νe luminosity at 100 ms, 1e51 erg/s": (26.2, 26.3, "15%"),
    "νe rms energy at 100 ms, MeV": (9.3, 9.0, "10%"),
    "Anti-νe rms energy at 100 ms, MeV": (12.6, 12.4, "10%"),
}
# Each curve, by its column in the published tables.
CURVES = {
    14: ("Shock radius", "shock_radius", 0.05, "km", (0, 300)),
    10: ("νe luminosity", "luminosity_nue", 0.07, "1e51 erg/s", (0, 60)),
    11: ("Anti-νe luminosity", "luminosity_anue", 0.07, "1e51 erg/s", (0, 60)),
    6: ("νe rms energy", "rms_energy_nue", 0.03, "MeV", (7, 15)),
    7: ("Anti-νe rms energy", "rms_energy_anue", 0.03, "MeV", (7, 15)),
}


def single_figures(model: Run) -> dict[str, float]:
    """Ours, for `PUBLISHED`."""
    values = [model.summary["bounce"][key] for key in ("central_ye", "central_lepton_fraction", "shock_mass")]
    values += [model.summary["peak_nue_luminosity"] / 1e53]
    values += [model.at("shock_radius", ms) / 1e5 for ms in (50, 100, 250)]
    values += [model.at(f"luminosity_{species}", 100) / 1e51 for species in ("nue", "anue")]
    values += [model.at(f"rms_energy_{species}", 100) for species in ("nue", "anue")]
    return dict(zip(PUBLISHED, values, strict=True))


def rows_of(path: Path) -> Array:
    """The numbers of a journal's machine-readable table."""
    lines = path.read_text().splitlines()
    last_rule = max(number for number, line in enumerate(lines) if line.startswith("---"))
    return np.loadtxt(lines[last_rule + 1 :])


def file_of(code: str, name: str) -> Path:
    return data(f"reference/liebendoerfer2005/{code}_N13/datafile{code}-N13{name}.txt")


def published(code: str) -> Array:
    return rows_of(file_of(code, "t"))


def star() -> Settings:
    return PHYSICS | BURNING | {"initial.profile": file_of("VX", "h-096")}


def bands() -> list[Band]:
    tables = {name: published(code) for code, name in CODES.items()}
    return [
        Band(*curve, {name: (1e3 * rows[:, 0], rows[:, n]) for name, rows in tables.items()}, (0, 250))
        for n, curve in CURVES.items()
    ]


def density_error(model: Run) -> float:
    """How far the density at bounce is from the codes', each taken as a mean over that code's innermost zone."""
    at_bounce = run("n13-bounce", "collapse", star() | {"time.end": model.summary["bounce"]["time"]})
    with h5py.File(at_bounce.snapshots()[-1]) as file:
        volumes = file["grid/x1_faces"][:] ** 3
        inside = np.cumsum([0, *(file["gas/density"][0] * np.diff(volumes))])
    theirs = [rows[np.abs(rows[:, 0]).argmin()] for rows in map(published, CODES)]
    errors = [np.interp(row[1] ** 3, volumes, inside) / row[1] ** 3 / row[2] - 1 for row in theirs]
    return float(np.clip(0, np.min(errors), np.max(errors)))


def check() -> Iterator[Table]:
    model = run("n13", "collapse", star())
    draw("n13", [*bands(), replace(bands()[1], name="νe burst", limits=(0, 500), span=(-10, 25))], model)
    rows: dict[str, Row] = {it.name: [f"{it.target:.0%}", *it.row(model)] for it in bands()}
    rows["Central density at bounce"] = ["4%", deviation(density_error(model), 0.04), ""]
    heading = ["Quantity", "Target", "Largest deviation", "Mean deviation"]
    yield Table("n13", heading, rows, "Model N13 by nurad and by the two Boltzmann codes")
    rows = {}
    for name, value in single_figures(model).items():
        first, second, target = PUBLISHED[name]
        mean = (first + second) / 2
        distance = float(target[:-1]) / 100 * mean if target.endswith("%") else float(target)
        rows[name] = [str(first), str(second), against(value, mean, distance), target]
    rows["Energy error to 100 ms, erg"] = ["", "", budget(model.energy_error(100)), "1e50"]
    yield Table("n13-figures", ["Quantity", *CODES.values(), "nurad", "Target"], rows)


def heated_at_bounce(model: Run) -> str:
    """Gives the shocked mantle 1 MeV for each baryon, in the half millisecond after a model's bounce."""
    bounce, lasting = model.summary["bounce"]["time"], 5e-4
    place = f"t > {bounce} && t < {bounce + lasting} && density > 1e12 && density < 1e14"
    return f"if({place}, density * erg_per_mev / m_u / {lasting}, 0)"


def heated_behind_shock(model: Run) -> str:
    """A tenth of the neutrinos' heating of free nucleons (Janka 2001), at 2.9e52 erg/s and an rms energy of 11.7 MeV."""
    place = f"t > {model.summary['bounce']['time'] + 0.02} && density < 3e10 && temperature > 1.05"
    return f"if({place}, 1.84e19 * density * (100 * km / x1)^2, 0)"


def variants() -> Iterator[Table]:
    models = {f"Twice the {it}": run(f"n13-{it}", "collapse", star() | keys) for it, keys in FINER.items()}
    plain, *finer = map(single_figures, [run("n13", "collapse", star()), *models.values()])
    rows: dict[str, Row] = {
        it: [deviation(each[it] / plain[it] - 1, CONVERGED) for each in finer] for it in plain
    }
    yield Table("n13-finer", ["Change in", *models], rows)
    coarse, fine = run("n13", "collapse", star()), models["Twice the zones"]
    both = f"{heated_at_bounce(fine)} + {heated_behind_shock(fine)}"
    heatings: dict[str, tuple[str, Settings]] = {
        "Heated at bounce": ("bounce", {"hydro.heating": heated_at_bounce(coarse)}),
        "Heated behind the shock": ("shock", {"hydro.heating": heated_behind_shock(coarse)}),
        "Both, with twice the zones": ("both", FINER["zones"] | {"hydro.heating": both}),
    }
    for label, (name, keys) in heatings.items():
        models[label] = run(f"n13-heated-{name}", "collapse", star() | keys)
    rows = {band.name: [band.row(model)[0] for model in models.values()] for band in bands()}
    yield Table("n13-variants", ["Largest deviation in", *models], rows)
