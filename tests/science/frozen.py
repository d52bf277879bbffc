"""Our transport through the matter of the Boltzmann codes' own N13, held still, against their radiation."""

from pathlib import Path

import h5py
import numpy as np
from bands import Array
from long_runs import Settings, data, run_folder, table

STILL: Settings = {
    "hydro.enabled": "false",
    "radiation.coupling": "none",
    "initial.radiation": "equilibrium",
    "grid.x1.max": 8e7,
    "boundaries.x1_max.gas": "flat",
    "time.gas_steps": 1,
    "time.end": 0.006,
}
# The atomic mass unit, g, and an MeV, erg.
BARYON, MEV = 1.66054e-24, 1.602177e-6
# The two are compared where the density is this, g/cm³, and at this share of the shock's radius.
SPHERE, BEHIND = 3e11, 0.8


def rows_of(path: Path) -> Array:
    """The numbers of a journal's machine-readable table."""
    lines = path.read_text().splitlines()
    last_rule = max(number for number, line in enumerate(lines) if line.startswith("---"))
    return np.loadtxt(lines[last_rule + 1 :])


def errors(code: str, ms: int, physics: Settings) -> list[str]:
    """In Σ n⟨ε²⟩ over νe and anti-νe, which heats the gas, at both places; and in their luminosity behind the shock."""
    folder = data(f"reference/liebendoerfer2005/{code}_N13")
    matter, light = (folder / f"datafile{code}-N13{kind}+{ms:03}.txt" for kind in "hr")
    gas, theirs = rows_of(matter), rows_of(light)
    density = np.interp(theirs[:, 2], gas[:, 3], gas[:, 5])
    heating = density / BARYON * (theirs[:, 15:17] * theirs[:, 3:5] ** 2).sum(axis=1)
    radii = [np.interp(-SPHERE, -gas[:, 5], gas[:, 3]), BEHIND * gas[np.gradient(gas[:, 4]).argmin(), 3]]
    ours = run_folder(f"n13-frozen-{code}-{ms}", "collapse", physics | STILL | {"initial.profile": matter})
    with h5py.File(max(ours.glob("snapshot-*.h5"))) as file:
        faces, edges = file["grid/x1_faces"][:], file["grid/group_edges"][:]
        energy, flux = (file[f"{what}/nue"][0] + file[f"{what}/anue"][0] for what in ("radiation", "flux"))
    own = energy @ (edges[1:] + edges[:-1]) / (2 * MEV)
    ratios = np.exp(
        np.interp(radii, (faces[1:] + faces[:-1]) / 2, np.log(own))
        - np.interp(radii, theirs[:, 2], np.log(heating))
    )
    luminosity = np.interp(radii[1], faces, 4 * np.pi * faces**2 * flux.sum(axis=1))
    brightness = luminosity / np.interp(radii[1], theirs[:, 2], theirs[:, 7:9].sum(axis=1))
    return [f"{ratio - 1:+.0%}" for ratio in (*ratios, brightness)]


def report(codes: list[str], physics: Settings) -> None:
    """Each cell has our error against each code."""
    rows = [
        [str(ms), *map(", ".join, zip(*(errors(code, ms, physics) for code in codes), strict=True))]
        for ms in (50, 100, 150, 250)
    ]
    table(["ms", "n⟨ε²⟩ at 3e11 g/cm³", "n⟨ε²⟩ behind the shock", "Luminosity there"], rows)
