"""Each flux limiter, with and without the geometric cap, on glowing spheres whose transport is known exactly."""

from collections.abc import Iterator
from dataclasses import dataclass

import h5py
import numpy as np
from long_runs import Array, Settings, problem_file, run
from records import Row, Table, deviation

LIGHT_SPEED = 2.99792458e10
EDGE = 12.0
LIMITERS = ["larsen", "levermore-pomraning", "midway", "bruenn", "minerbo"]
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

    def at(self, formula: str, radii: Array) -> Array:
        values = eval(formula.replace("^", "**"), {"x1": radii, "min": np.minimum, "max": np.maximum})
        return np.broadcast_to(values, radii.shape)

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
            intensities.append(-np.diff(np.exp(-depths), prepend=1) @ self.at(self.emission, radii))
        return float(weights @ intensities / 2), float((weights * cosines) @ intensities / 2)


def homogeneous(depth: float) -> Sphere:
    return Sphere(f"Homogeneous, κR = {depth}", f"1e-9 + {depth} * min(max(1e6 * (1 - x1), 0), 1)", "1")


def atmosphere(power: int) -> Sphere:
    """As in a star, the emission falls outward with the temperature."""
    opacity = f"{2 * (power - 1) / 3} / max(x1, 0.2)^{power}"
    return Sphere(f"Atmosphere, κ ∝ r^−{power}", opacity, "1 / max(x1, 0.2)^4")


SPHERES = [homogeneous(4), homogeneous(100), atmosphere(3), atmosphere(5), atmosphere(10)]
# Where a star's shock is heated, in radii of its neutrinosphere.
RADII = [1.5, 2.0, 3.0]


def errors(sphere: Sphere, exact: Array, limiter: str, capped: bool) -> tuple[float, float]:
    """The relative error in the luminosity, and the worst in the energy density, to which heating is proportional."""
    settings: Settings = {"opacity.absorption": sphere.opacity, "opacity.equilibrium": "temperature"}
    settings |= {"radiation.limiter": limiter, "radiation.geometric_cap": str(capped).lower()}
    settings |= {"initial.temperature": f"({sphere.emission}) / 1e3"}
    name = f"closure-{SPHERES.index(sphere)}-{limiter}-{capped}"
    with h5py.File(run(name, problem_file("closure.toml", PROBLEM), settings).snapshots()[-1]) as file:
        faces = file["grid/x1_faces"][:]
        energy, flux = (file[f"{group}/photons"][0, :, 0] for group in ("radiation", "flux"))
    energies = 1e3 * np.interp(RADII, 0.5 * (faces[1:] + faces[:-1]), energy) / exact[:, 0] - 1
    luminosity = 1e3 * np.interp(RADII[-1], faces, flux) / (LIGHT_SPEED * exact[-1, 1]) - 1
    return float(luminosity), float(energies[np.abs(energies).argmax()])


def check() -> Iterator[Table]:
    exact = [np.array([sphere.exact(radius) for radius in RADII]) for sphere in SPHERES]
    found = {
        f"`{limiter}`{', capped' if capped else ''}": np.transpose(
            [errors(sphere, own, limiter, capped) for sphere, own in zip(SPHERES, exact, strict=True)]
        )
        for limiter in LIMITERS
        for capped in (False, True)
    }
    for n, quantity in enumerate(["luminosity", "energy density"]):
        rows: dict[str, Row] = {name: [deviation(it) for it in both[n]] for name, both in found.items()}
        heading = [f"Error in {quantity}", *(sphere.name for sphere in SPHERES)]
        yield Table(f"closure-{quantity.split()[0]}", heading, rows)
