"""Steady Boltzmann transport along rays through a snapshot's moving matter, against the light of the run that made it.

A particle keeps its energy e along a ray, and the gas sees e D, with D = γ(1 − βμ). The gas absorbs, emits and scatters
evenly in its own frame. There is no redshift, and no scattering on electrons, so the runs have neither.
"""

from pathlib import Path

import h5py
import numpy as np
import rays
from bands import Array
from long_runs import Settings, run, table

# cm/s.
LIGHT_SPEED = 2.99792458e10
# The time that light takes from 100 km to where it is measured, s.
JOURNEY = (rays.FAR - 1e7) / LIGHT_SPEED
PLAIN: Settings = {"radiation.redshift": "false", "opacity.electron_scattering": "false"}
# Scattering is iterated until no mean energy changes by more than this share in a sweep.
SETTLED = 1e-5


def shifted(logarithms: Array, energies: Array, factors: Array) -> Array:
    """Spectra (ray, species, group), given by their `logarithms`, at each ray's `factors` times the groups' `energies`."""
    wanted = factors[:, None, None] * energies
    low = np.clip(np.searchsorted(energies, wanted) - 1, 0, len(energies) - 2)
    along = (wanted - energies[low]) / np.diff(energies)[low]
    below, above = (np.take_along_axis(logarithms, low + step, axis=2) for step in (0, 1))
    return np.exp(below + along * (above - below))


class Star:
    """The νe and anti-νe of a snapshot. Spectra are occupancies, but for a constant factor."""

    def __init__(self, snapshot: Path, rates: Path) -> None:
        matter, _, self.energies = rays.frozen(snapshot, rates)
        with h5py.File(snapshot) as file:
            speeds = file["gas/v1"][0] / LIGHT_SPEED
            self.states = np.diff(file["grid/group_edges"][:] ** 3)
        self.radii, self.speeds = matter.radii, (speeds[1:] + speeds[:-1]) / 2
        self.opacity, self.absorption, equilibrium, mean = (
            values.reshape(len(self.radii), -1, len(self.energies))[:, :2]
            for values in (matter.opacity, matter.absorption, matter.equilibrium, matter.by_rays()[0])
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
            np.searchsorted(radii, rays.FAR),
        )
        path = [*((zone, -1) for zone in range(zones - 1, -1, -1)), *((zone, 1) for zone in range(zones))]
        for (before, _), (zone, way) in zip([path[0], *path[:-1]], path, strict=True):
            cosines, speed = lengths[zone, : zone + 2] / radii[zone], self.speeds[zone]
            doppler = (1 - way * speed * cosines) / np.sqrt(1 - speed**2)
            own = doppler[:, None, None] * shifted(np.log(self.opacity[zone, None]), self.energies, doppler)
            light, met = shifted(source[zone, None], self.energies, doppler), slice(min(zone, before) + 2)
            if zone != before:
                depth = (
                    np.abs(lengths[zone] - lengths[before])[met, None, None] * (own[met] + opacity[met]) / 2
                )
                kept, mean_kept = np.exp(-depth), -np.expm1(-depth) / depth
                occupancy[met] = (
                    kept * occupancy[met] + glow[met] * (mean_kept - kept) + light[met] * (1 - mean_kept)
                )
            opacity[: zone + 2], glow[: zone + 2] = own, light
            edges = way * np.concatenate([[1], (cosines[1:] + cosines[:-1]) / 2, [0]])
            seen = shifted(np.log(occupancy[: zone + 2] + 1e-290), self.energies, 1 / doppler)
            self.mean[zone] += np.tensordot(
                np.abs(np.diff((edges - speed) / (1 - speed * edges))) / 2, seen, 1
            )
            if zone == far:
                flux -= way * np.tensordot(np.diff(edges**2), occupancy[: zone + 2], 1)
        particles: Array = (2 * np.pi * radii[far]) ** 2 * flux * self.states
        return particles

    def light(self) -> Array:
        """The luminosities of the two species, erg/s, and then their mean energies, for an observer at rest."""
        last: Array = np.zeros(2)
        while True:
            flux = self.sweep()
            energies = flux @ self.energies / flux.sum(axis=1)
            if np.abs(last / energies - 1).max() < SETTLED:
                return np.concatenate([flux @ self.energies, energies])
            last = energies


def report(name: str, star: Settings, times: list[int]) -> None:
    """Prints the errors in the light of `collapse`, so many ms after bounce."""
    models = [
        run(f"{name}-plain-{ms}", "collapse", star | PLAIN | {"time.after_bounce": ms / 1e3}) for ms in times
    ]
    rates, rows = rays.exported_rates(models[0].folder), []
    for ms, model in zip(times, models, strict=True):
        later = run(
            f"{name}-plain-{ms}-later", model, {"time.after_bounce": ms / 1e3 + JOURNEY}
        ).history.iloc[-1]
        ours = [
            later[f"observed_{what}_{kind}"]
            for what in ("luminosity", "mean_energy")
            for kind in ("nue", "anue")
        ]
        errors = ours / Star(model.snapshots()[-1], rates).light() - 1
        rows.append([str(ms), *(f"{error:+.0%}" for error in errors)])
    table(["ms", "L, νe", "L, anti-νe", "⟨ε⟩, νe", "⟨ε⟩, anti-νe"], rows)
