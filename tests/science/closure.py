"""Two-moment transport, and diffusion with each flux limiter, on glowing spheres whose transport is known exactly."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import h5py
import numpy as np
from long_runs import Array, Settings, problem_file, run
from records import Row, Table, deviation
from scipy.special import exprel

LIGHT_SPEED = 2.99792458e10
EDGE = 12.0
LIMITERS = ["larsen", "levermore-pomraning", "bruenn", "minerbo"]
PROBLEM = f"""
grid = {{ geometry = "spherical", x1 = {{ max = {EDGE}, zones = 1200 }} }}
hydro.enabled = false
initial = {{ density = 1, temperature = 1, radiation = 0 }}
radiation = {{ coupling = "none", causal = false }}
boundaries.x1_max.radiation = "free-streaming"
time = {{ end = "{8 * EDGE} / c", max_step = "0.1 / c" }}
"""


@dataclass
class Sphere:
    """Matter that absorbs and emits, with an optical depth of about 2/3 at a radius of one."""

    name: str
    # Formulas of x1, which are also Python.
    opacity: str
    emission: str
    # The share of the opacity that is scattering.
    albedo: float = 0

    def at(self, formula: str, radii: Array) -> Array:
        values = eval(formula.replace("^", "**"), {"x1": radii, "min": np.minimum, "max": np.maximum})
        return np.broadcast_to(values, radii.shape)

    @cached_property
    def source(self) -> Callable[[Array], Array]:
        """The source function. Scattering is iterated on rays that graze each of a thousand shells."""
        if not self.albedo:
            return partial(self.at, self.emission)
        radii = np.append(0, np.geomspace(0.1, EDGE, 1000))
        heights = np.sqrt(np.maximum(radii[:, None] ** 2 - radii**2, 0))
        depths = np.diff(heights, axis=0) * self.at(self.opacity, (radii[1:] + radii[:-1]) / 2)[:, None]
        # The source is linear in optical depth across each shell.
        passed, mean = np.exp(-depths), exprel(-depths)
        cosines = heights / np.maximum(radii, 1e-9)[:, None]
        source = thermal = self.at(self.emission, radii)
        for _ in range(50):
            inward, outward = np.zeros((2, *heights.shape))
            for n in reversed(range(len(depths))):
                emitted = (1 - mean[n]) * source[n] + (mean[n] - passed[n]) * source[n + 1]
                inward[n] = passed[n] * inward[n + 1] + emitted
            outward[0] = inward[0]
            for n in range(len(depths)):
                emitted = (1 - mean[n]) * source[n + 1] + (mean[n] - passed[n]) * source[n]
                outward[n + 1] = passed[n] * outward[n] + emitted
            both = (inward + outward) / 2
            energy = -((both[:, 1:] + both[:, :-1]) / 2 * np.diff(cosines)).sum(axis=1)
            energy[0] = both[0, 0]
            source = (1 - self.albedo) * thermal + self.albedo * energy
        return lambda places: np.interp(places, radii, source)

    def exact(self, radius: float) -> tuple[float, float]:
        """E and F/c, by following rays. Their angular bins have an edge at the limb, where the intensity jumps."""
        limb = np.arcsin(1 / radius)
        edges = np.cos(np.append(np.linspace(0, limb, 301), np.geomspace(limb, np.pi, 301)[1:]))
        cosines, weights = (edges[1:] + edges[:-1]) / 2, -np.diff(edges)
        paths = np.linspace(0, 2 * EDGE, 24001)
        middles, intensities = 0.5 * (paths[1:] + paths[:-1]), []
        for cosine in cosines:
            radii = np.sqrt(radius**2 + middles**2 - 2 * radius * middles * cosine)
            depths = np.cumsum(self.at(self.opacity, radii) * (radii < EDGE) * paths[1])
            intensities.append(-np.diff(np.exp(-depths), prepend=1) @ self.source(radii))
        return float(weights @ intensities / 2), float((weights * cosines) @ intensities / 2)


def homogeneous(depth: float) -> Sphere:
    return Sphere(f"Homogeneous, κR = {depth}", f"1e-9 + {depth} * min(max(1e6 * (1 - x1), 0), 1)", "1")


def atmosphere(power: int, albedo: float = 0) -> Sphere:
    """As in a star, the emission falls outward with the temperature."""
    opacity = f"{2 * (power - 1) / 3} / max(x1, 0.2)^{power}"
    name = f"Atmosphere, κ ∝ r^−{power}{f', albedo {albedo}' if albedo else ''}"
    return Sphere(name, opacity, "1 / max(x1, 0.2)^4", albedo)


SPHERES = [*map(homogeneous, [4, 100, 10_000]), atmosphere(3), atmosphere(10), atmosphere(5, 0.8)]
# Where a star's shock is heated, in radii of its neutrinosphere.
RADII = [1.5, 2.0, 3.0]
TARGET = 0.01


def errors(sphere: Sphere, exact: Array, method: str) -> tuple[float, float]:
    """The relative error in the luminosity, and the worst in the energy density, to which heating is proportional."""
    settings: Settings = {"radiation.limiter": method} if method in LIMITERS else {}
    settings |= {"opacity.absorption": f"{1 - sphere.albedo} * ({sphere.opacity})"}
    settings |= {"opacity.scattering": f"{sphere.albedo} * ({sphere.opacity})"}
    settings |= {"opacity.equilibrium": "temperature", "initial.temperature": f"({sphere.emission}) / 1e3"}
    name = f"closure-{SPHERES.index(sphere)}-{method}"
    with h5py.File(run(name, problem_file("closure.toml", PROBLEM), settings).snapshots()[-1]) as file:
        faces = file["grid/x1_faces"][:]
        energy, flux = (file[f"{group}/photons"][0, :, 0] for group in ("radiation", "flux"))
    energies = 1e3 * np.interp(RADII, 0.5 * (faces[1:] + faces[:-1]), energy) / exact[:, 0] - 1
    luminosity = 1e3 * np.interp(RADII[-1], faces, flux) / (LIGHT_SPEED * exact[-1, 1]) - 1
    return float(luminosity), float(energies[np.abs(energies).argmax()])


def check() -> Iterator[Table]:
    exact = [np.array([sphere.exact(radius) for radius in RADII]) for sphere in SPHERES]
    found = {
        method: np.transpose(
            [errors(sphere, own, method) for sphere, own in zip(SPHERES, exact, strict=True)]
        )
        for method in ["two-moment", *LIMITERS]
    }
    for n, quantity in enumerate(["luminosity", "energy density"]):
        rows: dict[str, Row] = {
            f"`{method}`": [deviation(it) if method in LIMITERS else deviation(it, TARGET) for it in both[n]]
            for method, both in found.items()
        }
        heading = [f"Error in {quantity}", *(sphere.name for sphere in SPHERES)]
        yield Table(f"closure-{quantity.split()[0]}", heading, rows)
