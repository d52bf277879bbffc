"""What diffusion gets wrong in a star: steady transport through its frozen matter, by a limiter and along rays.

Both solve ∇·H = κa (B − J) with the same opacities, for each species and group. Along rays, ∂(q f J)/∂r = −q κ H, where
the Eddington factor f comes from the intensities and d ln q/dr = (3 − 1/f)/r. Neither has velocities, redshift or kernels.
"""

import subprocess
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from bands import Array
from long_runs import PROGRAM, Run, table
from scipy.interpolate import RegularGridInterpolator
from scipy.linalg import solve_banded

# Luminosities are compared at this radius, cm; and the heating of gas thinner than this, g/cm³.
FAR, THIN = 5e7, 3e10


@dataclass
class Matter:
    """The first index of `absorption`, `opacity` and `equilibrium` is the zone's, and the second a channel's."""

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

    def solve(self, lower: Array, upper: Array, leaving: Array) -> tuple[Array, Array]:
        """J, and r²H on each zone's outer face, if H = `lower` J₋ − `upper` J₊ inside and `leaving` J at the edge."""
        areas, sinks = self.faces[1:, None] ** 2, self.absorption * np.diff(self.faces**3)[:, None] / 3
        out, back = areas * np.vstack([lower, leaving]), areas * np.vstack([upper, 0 * leaving])
        bands = np.array([-np.roll(back, 1, 0), sinks + out + np.roll(back, 1, 0), -out])
        sources = sinks * self.equilibrium
        mean = np.array([solve_banded((1, 1), bands[..., k], sources[:, k]) for k in range(out.shape[1])]).T
        return mean, out * mean - back * np.roll(mean, -1, 0)

    def by_diffusion(self) -> tuple[Array, Array]:
        """With the `midway` limiter and the geometric cap."""
        outside = np.cumsum(self.depths[::-1], axis=0)[::-1]
        spheres = np.array([np.interp(-2 / 3, -depths, self.radii[:-1], left=0) for depths in outside.T])
        ratio = spheres / self.faces[1:-1, None]
        most = np.where(ratio < 1, 0.5 * (1 + np.sqrt(np.maximum(1 - ratio**2, 0))), 1)
        beyond = outside - self.depths / 2
        spreading = 2 * (2 * most - 1) * (np.diff(self.radii) / self.faces[1:-1])[:, None]
        least = (
            (spreading + self.depths * (1 - 1.5 * beyond) / (beyond + 2 / 3)) * (beyond < 2 / 3) * (ratio > 0)
        )
        reach = 1 / (3 * self.depths)
        for _ in range(300):
            mean, flows = self.solve(reach, reach, np.ones(reach.shape[1]))
            slope = np.abs(2 * np.diff(mean, axis=0) / (mean[1:] + mean[:-1] + 1e-290)) + 1e-30
            shown = np.maximum(slope, least)
            limited = (2 * self.depths + shown) / (6 * self.depths**2 + shown * (4 * self.depths + shown))
            reach = np.sqrt(reach * np.minimum(limited * shown, most) / slope)
        return mean, flows

    def by_rays(self) -> tuple[Array, Array]:
        factor, leaving = np.full_like(self.opacity, 1 / 3), np.ones(self.opacity.shape[1])
        for _ in range(20):
            growth = (3 - 2 / (factor[1:] + factor[:-1])) * np.diff(np.log(self.radii))[:, None]
            lower, upper = factor[:-1] * np.exp(-growth / 2), factor[1:] * np.exp(growth / 2)
            mean, flows = self.solve(lower / self.depths, upper / self.depths, leaving)
            factor, leaving = self.follow(mean + self.absorption / self.opacity * (self.equilibrium - mean))
        return mean, flows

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


def frozen(snapshot: Path, rates: Path) -> tuple[Matter, Array, Array]:
    """A snapshot's matter, its density, and the groups' energies."""
    with h5py.File(snapshot) as star, h5py.File(rates) as file:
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
        return (
            Matter(faces, absorption, absorption + scattering, equilibrium),
            density,
            file["neutrino_energies"][:],
        )


def errors(snapshot: Path, rates: Path, shock: float) -> list[str]:
    """Diffusion's, in each species' luminosity and mean energy, and in the heating behind the `shock`."""
    matter, density, energies = frozen(snapshot, rates)
    heated = np.diff(matter.faces**3) * (density < THIN) * (matter.radii < shock)
    figures = []
    for mean, flows in (matter.by_diffusion(), matter.by_rays()):
        light = flows[np.searchsorted(matter.faces, FAR)].reshape(3, -1)
        heating = (heated @ (matter.absorption * mean)).reshape(3, -1)[:2].sum()
        figures.append([*light.sum(axis=1), *(light.sum(axis=1) / (light / energies).sum(axis=1)), heating])
    return [f"{ours / exact - 1:+.0%}" for ours, exact in zip(*figures, strict=True)]


def exported_rates(folder: Path) -> Path:
    """A table of a run's rates."""
    rates, command = folder / "rates.h5", [PROGRAM, "export", str(folder / "problem.toml"), "--fold-pairs"]
    if not rates.exists():
        subprocess.run(
            [*command, "--opacity", str(rates), "--opacity-points", "58x40x25"],
            check=True,
            stdout=subprocess.DEVNULL,
        )
    return rates


def report(moments: list[tuple[Run, Path]]) -> None:
    """Prints those errors in some snapshots of runs that have the same rates."""
    rates, rows = exported_rates(moments[0][0].folder), []
    for model, snapshot in moments:
        with h5py.File(snapshot) as file:
            ms = 1e3 * (file.attrs["time"] - model.summary["bounce"]["time"])
        rows.append([f"{ms:.0f}", *errors(snapshot, rates, model.at("shock_radius", ms))])
    species = ["νe", "anti-νe", "heavy"]
    table(["ms", *(f"{what}, {name}" for what in ("L", "⟨ε⟩") for name in species), "Heating"], rows)
