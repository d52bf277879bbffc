"""Convection behind the shock of s15s7b2 in two dimensions, and its absence when nothing seeds it."""

from pathlib import Path

import h5py
import matplotlib.pyplot as plt
import numpy as np
from long_runs import IMAGES, Run, Settings, data, run

# Coarser than `collapse-2d` in radius and energy, and finer in angle.
RAY: Settings = {
    "grid.x1": '{ max = "3000 * km", zones = 140, first_width = "1.4 * km", uniform_zones = 16 }',
    "grid.x2.zones": 1,
    "radiation.groups": "{ min = 4, max = 280, count = 10 }",
    "perturbation.amplitude": 0,
    "perturbation.after_bounce": "",
    "time.after_bounce": 0.04,
    "output.snapshot_every": 0.01,
}
# The rays part 40 ms after bounce, before a gain region forms.
PERTURBED: Settings = {"grid.x2.zones": 48, "perturbation.amplitude": 0.02, "time.after_bounce": 0.14}


def draw(star: Run) -> None:
    figure, axes = plt.subplots(1, 3, figsize=(12, 4.3), layout="constrained", sharey=True)
    snapshots = star.snapshots()
    for panel, path in zip(axes, [snapshots[-7], snapshots[-4], snapshots[-1]], strict=True):
        with h5py.File(path) as file:
            radius, angle = np.meshgrid(file["grid/x1_faces"][:] / 1e5, file["grid/x2_faces"][:])
            for side in (-1, 1):
                x, z = side * radius * np.sin(angle), radius * np.cos(angle)
                colours = panel.pcolormesh(x, z, file["gas/entropy"][:], cmap="inferno", vmin=2, vmax=18)
            ms = 1e3 * (file.attrs["time"] - star.summary["bounce"]["time"])
        panel.set(
            xlim=(-190, 190), ylim=(-190, 190), aspect=1, xlabel="km", title=f"{ms:.0f} ms after bounce"
        )
    figure.colorbar(colours, label="Entropy per baryon, k")
    figure.savefig(IMAGES / "convection.png", dpi=90)


def stirring(path: Path) -> tuple[float, float]:
    """The fastest motion in angle, km/s; and the scatter of entropy beside the axis over that elsewhere."""
    with h5py.File(path) as file:
        entropy, speed = file["gas/entropy"][:], np.abs(file["gas/v2"][:]).max()
    scatter = np.sqrt(np.mean((entropy - entropy.mean(axis=0)) ** 2, axis=1))
    return float(speed / 1e5), float(scatter[[0, -1]].mean() / scatter[1:-1].mean())


def check() -> list[str]:
    """Draws the entropy, and returns what is wrong."""
    ray = run("ray", "collapse-2d", RAY | {"initial.profile": data("progenitors/short/s15s7b2.short")})
    star = run("convection", ray, PERTURBED)
    draw(star)
    speed, axis = np.mean([stirring(path) for path in star.snapshots()[-5:]], axis=0)
    print(f"\nIn the last 40 ms gas moves sideways at up to {speed:.0f} km/s.")
    print(f"The entropy scatters {axis:.2f} times as much beside the axis as elsewhere.")
    print(f"At 100 ms the shock is at {star.at('shock_radius', 100) / 1e5:.0f} km.")
    print(f"The energy is off by at most {star.worst_drift(100):.1e} erg.")

    calm = run("spherical", ray, {"grid.x2.zones": 4, "time.after_bounce": 0.1})
    with h5py.File(calm.snapshots()[-1]) as file:
        fields = [field[:] for group in ("gas", "radiation") for field in file[group].values()]
    spherical = all((field == field[0]).all() for field in fields)
    print(
        f"Unperturbed, the shock is at {calm.at('shock_radius', 100) / 1e5:.0f} km; rays alike: {spherical}."
    )
    checks = {"convection": speed > 1000, "the axis": 0.5 < axis < 2, "spherical symmetry": spherical}
    return [name for name, holds in checks.items() if not holds]
