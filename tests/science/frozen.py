"""Our transport through the matter of the Boltzmann codes' own N13, held still, against their radiation."""

from collections.abc import Iterator

import h5py
import numpy as np
from long_runs import Settings, run
from n13 import CODES, PHYSICS, file_of, rows_of
from records import Row, Table, deviation

STILL: Settings = {
    "hydro.enabled": "false",
    "radiation.coupling": "none",
    "initial.radiation": "equilibrium",
    "grid.x1.max": 8e7,
    "boundaries.x1_max.gas": "flat",
    "time.gas_steps": 1,
    "time.end": 0.03,
}
# The atomic mass unit, g, and an MeV, erg.
BARYON, MEV = 1.66054e-24, 1.602177e-6
# The two are compared where the density is this, g/cm³, and at this share of the shock's radius.
SPHERE, BEHIND = 3e11, 0.8


def errors(code: str, ms: int) -> Row:
    """In Σ n⟨ε²⟩ over νe and anti-νe, which heats the gas, at both places; and in their luminosity behind the shock."""
    matter, radiation = (file_of(code, f"{kind}+{ms:03}") for kind in "hr")
    gas, theirs = rows_of(matter), rows_of(radiation)
    density = np.interp(theirs[:, 2], gas[:, 3], gas[:, 5])
    heating = density / BARYON * (theirs[:, 15:17] * theirs[:, 3:5] ** 2).sum(axis=1)
    radii = [np.interp(-SPHERE, -gas[:, 5], gas[:, 3]), BEHIND * gas[np.gradient(gas[:, 4]).argmin(), 3]]
    ours = run(f"n13-frozen-{code}-{ms}", "collapse", PHYSICS | STILL | {"initial.profile": matter})
    with h5py.File(ours.snapshots()[-1]) as file:
        faces, edges = file["grid/x1_faces"][:], file["grid/group_edges"][:]
        energy, flux = (file[f"{what}/nue"][0] + file[f"{what}/anue"][0] for what in ("radiation", "flux"))
    own = energy @ (edges[1:] + edges[:-1]) / (2 * MEV)
    ratios = np.exp(
        np.interp(radii, (faces[1:] + faces[:-1]) / 2, np.log(own))
        - np.interp(radii, theirs[:, 2], np.log(heating))
    )
    luminosity = np.interp(radii[1], faces, 4 * np.pi * faces**2 * flux.sum(axis=1))
    brightness = luminosity / np.interp(radii[1], theirs[:, 2], theirs[:, 7:9].sum(axis=1))
    return [deviation(ratio - 1) for ratio in (*ratios, brightness)]


def check() -> Iterator[Table]:
    rows = {f"{CODES[code]}, {ms} ms": errors(code, ms) for code in CODES for ms in (50, 100, 150, 250)}
    heading = ["Matter of", "n⟨ε²⟩ at 3e11 g/cm³", "n⟨ε²⟩ behind the shock", "Luminosity behind the shock"]
    yield Table("frozen", heading, rows)
