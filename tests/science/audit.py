"""The energy that a star gains across bounce, from its profiles alone: the same sum for ours and for another code's."""

from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
import nurad
from bands import Array
from frozen import BARYON, MEV, rows_of
from rays import FAR

# The constant of gravity, and the Sun's mass, g.
NEWTON, SUN = 6.6743e-8, 1.989e33
# Gas is counted inside this mass, g. It is far ahead of the prompt shock, where pressure does little work.
COUNTED = 1.15 * SUN
# Neutrinos have the gas's chemical potential above this density, g/cm³, and none below.
TRAPPED = 1e11


@dataclass
class Shells:
    """Each shell's mass, state and velocity, and the energy of the neutrinos in it, erg."""

    mass: Array
    density: Array
    temperature: Array
    ye: Array
    velocity: Array
    neutrinos: Array

    def energy(self, matter: nurad.Matter) -> float:
        """Internal, kinetic and gravitational energy, each shell being uniform; and the neutrinos' inside `FAR`."""
        outer = np.cbrt(3 / (4 * np.pi) * np.cumsum(self.mass / self.density))
        inner, below = np.append(0, outer[:-1]), np.cumsum(self.mass) - self.mass
        filled = 4 * np.pi / 3 * self.density
        pull = (below - filled * inner**3) * (outer**2 - inner**2) / 2 + filled * (outer**5 - inner**5) / 5
        own = np.asarray(matter(self.density, self.temperature, self.ye)["specific_energy"])
        gas = self.mass * (own + self.velocity**2 / 2) - 3 * NEWTON * filled * pull
        inside = np.interp(COUNTED, np.cumsum(self.mass), np.cumsum(gas))
        return float(inside + np.interp(FAR, outer, np.cumsum(self.neutrinos)))


def mean_over_rms(degeneracy: Array) -> Array:
    """The ratio of the two energies of a Fermi-Dirac spectrum."""
    energy = np.linspace(0, 200, 8000)
    occupancy = np.exp(-np.logaddexp(0, energy - degeneracy[:, None]))
    number, first, second = (occupancy @ energy**power for power in (2, 3, 4))
    ratio: Array = first / np.sqrt(number * second)
    return ratio


def published(gas_file: Path, light_file: Path, matter: nurad.Matter) -> Shells:
    """From the tables of Liebendörfer et al. (2005), which give the neutrinos' number and rms energy."""
    gas, light = rows_of(gas_file), rows_of(light_file)
    mass, radius, velocity, density, temperature, ye = gas[gas[:, 3] < 2 * FAR][:, [1, 3, 4, 5, 7, 10]].T
    potential = np.asarray(matter(density, temperature, ye)["neutrino_potential"])
    degeneracy = potential / temperature * (density > TRAPPED)
    per_baryon = sum(
        np.interp(radius, light[:, 2], light[:, number] * light[:, rms]) * mean_over_rms(lepton * degeneracy)
        for number, rms, lepton in [(15, 3, 1), (16, 4, -1)]
    )
    return Shells(mass, density, temperature, ye, velocity, per_baryon * MEV * mass / BARYON)


def ours(snapshot: Path) -> Shells:
    with h5py.File(snapshot) as file:
        volume = 4 * np.pi / 3 * np.diff(file["grid/x1_faces"][:] ** 3)
        names = ["gas/density", "gas/temperature", "gas/ye", "centred/v1"]
        density, temperature, ye, velocity = (file[name][0] for name in names)
        neutrinos = volume * (file["radiation/nue"][0] + file["radiation/anue"][0]).sum(axis=1)
    return Shells(density * volume, density, temperature, ye, velocity, neutrinos)


def gain(
    stars: list[Shells], ms: tuple[float, float], light: tuple[Array, Array], matter: nurad.Matter
) -> float:
    """The second star's energy over the first's, with the `light` (ms, erg/s) that passed `FAR` between, erg."""
    times = np.linspace(*ms, 1000)
    escaped = np.trapezoid(np.interp(times, *light), times / 1e3)
    return float(stars[1].energy(matter) - stars[0].energy(matter) + escaped)
