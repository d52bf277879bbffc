"""Steady Boltzmann transport along rays through a snapshot's moving matter, against the signal of the run that made it.

A particle keeps its energy e along a ray, and the gas sees e D, with D = γ(1 − βμ). The gas absorbs, emits and scatters
evenly in its own frame. There is no redshift, and no scattering on electrons, so the runs have neither.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import h5py
import n13
import numpy as np
import s20
from long_runs import Array, Settings, run
from records import Row, Table, deviation
from scipy.interpolate import RegularGridInterpolator
from scipy.linalg import solve_banded

# cm/s; and the radius at which luminosities are compared, cm.
LIGHT_SPEED, FAR = 2.99792458e10, 5e7
# The time that light takes from 100 km to where it is measured, s.
JOURNEY = (FAR - 1e7) / LIGHT_SPEED
PLAIN: Settings = {"radiation.redshift": "false", "opacity.electron_scattering": "false"}
# Scattering is iterated until no mean energy changes by more than this share in a sweep.
SETTLED = 1e-5


@dataclass
class Matter:
    """Steady transport through matter at rest, which is the first guess for that through moving matter.

    It solves ∇·H = κa (B − J) and ∂(q f J)/∂r = −q κ H, where the Eddington factor f comes from the intensities and
    d ln q/dr = (3 − 1/f)/r. The first index of `absorption`, `opacity` and `equilibrium` is the zone's, and the second a channel's.
    """

    faces: Array
    absorption: Array
    opacity: Array
    equilibrium: Array

    @property
    def radii(self) -> Array:
        return 0.5 * (self.faces[1:] + self.faces[:-1])

    @property
    def depths(self) -> Array:
        """Between the centres of neighbouring zones."""
        halves: Array = 0.5 * self.opacity * np.diff(self.faces)[:, None]
        return halves[1:] + halves[:-1]

    def solve(self, lower: Array, upper: Array, leaving: Array) -> Array:
        """J, if H = `lower` J₋ − `upper` J₊ inside and `leaving` J at the edge."""
        areas, sinks = self.faces[1:, None] ** 2, self.absorption * np.diff(self.faces**3)[:, None] / 3
        out, back = areas * np.vstack([lower, leaving]), areas * np.vstack([upper, 0 * leaving])
        bands = np.array([-np.roll(back, 1, 0), sinks + out + np.roll(back, 1, 0), -out])
        sources = sinks * self.equilibrium
        return np.array([solve_banded((1, 1), bands[..., k], sources[:, k]) for k in range(out.shape[1])]).T

    def by_rays(self) -> Array:
        factor, leaving = np.full_like(self.opacity, 1 / 3), np.ones(self.opacity.shape[1])
        for _ in range(20):
            growth = (3 - 2 / (factor[1:] + factor[:-1])) * np.diff(np.log(self.radii))[:, None]
            lower, upper = factor[:-1] * np.exp(-growth / 2), factor[1:] * np.exp(growth / 2)
            mean = self.solve(lower / self.depths, upper / self.depths, leaving)
            factor, leaving = self.follow(mean + self.absorption / self.opacity * (self.equilibrium - mean))
        return mean

    def follow(self, source: Array) -> tuple[Array, Array]:
        """K/J in each zone and H/J in the last, from rays that graze the centre and each zone's middle."""
        zones, radii = len(self.radii), self.radii
        lengths = np.sqrt(np.maximum(radii[:, None] ** 2 - np.append(0, radii) ** 2, 0))
        intensity, moments = np.zeros((zones + 1, source.shape[1])), np.zeros((3, *source.shape))
        path = [*range(zones - 1, -1, -1), *range(zones)]
        for before, zone in zip([path[0], *path[:-1]], path, strict=True):
            if zone != before:
                inner = min(zone, before)
                slant = (lengths[inner + 1] - lengths[inner])[: inner + 2] / (radii[inner + 1] - radii[inner])
                depth = slant[:, None] * self.depths[inner]
                kept, mean_kept = np.exp(-depth), -np.expm1(-depth) / depth
                added = source[before] * (mean_kept - kept) + source[zone] * (1 - mean_kept)
                intensity[: inner + 2] = kept * intensity[: inner + 2] + added
            cosines = lengths[zone, : zone + 2] / radii[zone]
            edges = np.concatenate([[1], 0.5 * (cosines[1:] + cosines[:-1]), [0]])
            for order in range(3):
                moments[order, zone] -= np.diff(edges ** (order + 1)) / (order + 1) @ intensity[: zone + 2]
        return (moments[2] + 1e-290) / (moments[0] + 3e-290), moments[1, -1] / (moments[0, -1] + 1e-290)


def frozen(snapshot: Path, opacities: Path) -> tuple[Matter, Array]:
    """A snapshot's matter, and the groups' energies."""
    with h5py.File(snapshot) as star, h5py.File(opacities) as file:
        faces, density = star["grid/x1_faces"][:], star["gas/density"][0]
        axes = [file["ye_points"][:], np.log(file["temp_points"][:]), np.log(file["rho_points"][:])]
        states = [star["gas/ye"][0], np.log(star["gas/temperature"][0]), np.log(density)]
        inside = np.transpose(
            [np.clip(state, axis[0], axis[-1]) for state, axis in zip(states, axes, strict=True)]
        )
        absorption, scattering, emission = (
            np.exp(
                RegularGridInterpolator(axes, np.log(file[name][:]).transpose(2, 3, 4, 1, 0))(inside)
            ).reshape(len(density), -1)
            for name in ("absorption_opacity", "scattering_opacity", "emissivities")
        )
        # The table's emission is for each MeV.
        equilibrium = emission / absorption * np.tile(file["bin_widths"][:], 3)
        return Matter(faces, absorption, absorption + scattering, equilibrium), file["neutrino_energies"][:]


def shifted(logarithms: Array, energies: Array, factors: Array) -> Array:
    """Spectra (ray, species, group), given by their `logarithms`, at each ray's `factors` times the groups' `energies`."""
    wanted = factors[:, None, None] * energies
    low = np.clip(np.searchsorted(energies, wanted) - 1, 0, len(energies) - 2)
    along = (wanted - energies[low]) / np.diff(energies)[low]
    below, above = (np.take_along_axis(logarithms, low + step, axis=2) for step in (0, 1))
    return np.exp(below + along * (above - below))


class Star:
    """The νe and anti-νe of a snapshot. Spectra are occupancies, but for a constant factor."""

    def __init__(self, snapshot: Path, opacities: Path) -> None:
        matter, self.energies = frozen(snapshot, opacities)
        with h5py.File(snapshot) as file:
            speeds = file["gas/v1"][0] / LIGHT_SPEED
            self.states = np.diff(file["grid/group_edges"][:] ** 3)
        self.radii, self.speeds = matter.radii, (speeds[1:] + speeds[:-1]) / 2
        self.opacity, self.absorption, equilibrium, mean = (
            values.reshape(len(self.radii), -1, len(self.energies))[:, :2]
            for values in (matter.opacity, matter.absorption, matter.equilibrium, matter.by_rays())
        )
        self.equilibrium, self.mean = (it / (self.states * self.energies) for it in (equilibrium, mean))

    def sweep(self) -> Array:
        """Follows rays that graze the centre and each zone's middle, and returns the flow far out, erg/s over MeV."""
        zones, radii = len(self.radii), self.radii
        lengths = np.sqrt(np.maximum(radii[:, None] ** 2 - np.append(0, radii) ** 2, 0))
        source = np.log(self.mean + self.absorption / self.opacity * (self.equilibrium - self.mean) + 1e-290)
        occupancy, opacity, glow = np.zeros((3, zones + 1, *source.shape[1:]))
        self.mean, flux, far = (
            np.zeros_like(source),
            np.zeros_like(source[0]),
            np.searchsorted(radii, FAR),
        )
        path = [*((zone, -1) for zone in range(zones - 1, -1, -1)), *((zone, 1) for zone in range(zones))]
        for (before, _), (zone, way) in zip([path[0], *path[:-1]], path, strict=True):
            cosines, speed = lengths[zone, : zone + 2] / radii[zone], self.speeds[zone]
            doppler = (1 - way * speed * cosines) / np.sqrt(1 - speed**2)
            own = doppler[:, None, None] * shifted(np.log(self.opacity[zone, None]), self.energies, doppler)
            emission, met = shifted(source[zone, None], self.energies, doppler), slice(min(zone, before) + 2)
            if zone != before:
                depth = (
                    np.abs(lengths[zone] - lengths[before])[met, None, None] * (own[met] + opacity[met]) / 2
                )
                kept, mean_kept = np.exp(-depth), -np.expm1(-depth) / depth
                occupancy[met] = (
                    kept * occupancy[met] + glow[met] * (mean_kept - kept) + emission[met] * (1 - mean_kept)
                )
            opacity[: zone + 2], glow[: zone + 2] = own, emission
            edges = way * np.concatenate([[1], (cosines[1:] + cosines[:-1]) / 2, [0]])
            seen = shifted(np.log(occupancy[: zone + 2] + 1e-290), self.energies, 1 / doppler)
            self.mean[zone] += np.tensordot(
                np.abs(np.diff((edges - speed) / (1 - speed * edges))) / 2, seen, 1
            )
            if zone == far:
                flux -= way * np.tensordot(np.diff(edges**2), occupancy[: zone + 2], 1)
        particles: Array = (2 * np.pi * radii[far]) ** 2 * flux * self.states
        return particles

    def signal(self) -> Array:
        """The luminosities of the two species, erg/s, and then their mean energies, for an observer at rest."""
        last: Array = np.zeros(2)
        while True:
            flux = self.sweep()
            energies = flux @ self.energies / flux.sum(axis=1)
            if np.abs(last / energies - 1).max() < SETTLED:
                return np.concatenate([flux @ self.energies, energies])
            last = energies


def check() -> Iterator[Table]:
    rows: dict[str, Row] = {}
    for name, star, times in [("N13", n13.star(), [20, 40]), ("s20WH07", s20.star(), [20, 40, 100])]:
        models = [
            run(f"moving-{name}-{ms}", "collapse", star | PLAIN | {"time.after_bounce": ms / 1e3})
            for ms in times
        ]
        opacities = models[0].folded_opacities()
        for ms, model in zip(times, models, strict=True):
            later = run(f"moving-{name}-{ms}-later", model, {"time.after_bounce": ms / 1e3 + JOURNEY})
            columns = [
                f"observed_{what}_{it}" for what in ("luminosity", "mean_energy") for it in ("nue", "anue")
            ]
            ratios = later.history[columns].to_numpy()[-1] / Star(model.snapshots()[-1], opacities).signal()
            rows[f"{name}, {ms} ms"] = [deviation(ratio - 1) for ratio in ratios]
    heading = [f"{species} {what}" for what in ("luminosity", "mean energy") for species in ("νe", "Anti-νe")]
    yield Table("moving", ["Star", *heading], rows)
