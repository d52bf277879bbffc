"""Convection behind the shock of s15s7b2 in two dimensions, and its absence when nothing seeds it."""

from collections.abc import Iterator
from pathlib import Path

import h5py
import matplotlib.pyplot as plt
import numpy as np
from long_runs import Run, Settings, data, run
from records import CHAOTIC, PAGES, Row, Table, budget, outcome, tracked

# Coarser than `collapse-2d` in radius and energy, and finer in angle.
SPHERICAL: Settings = {
    "grid.x1": '{ max = "3000 * km", zones = 140, first_width = "1.4 * km", uniform_zones = 16 }',
    "grid.x2.zones": 1,
    "radiation.groups": "{ min = 4, max = 280, count = 10 }",
    "perturbation.amplitude": 0,
    "perturbation.after_bounce": "",
    "time.after_bounce": 0.04,
    "output.snapshot_every": 0.01,
}
# The run is mapped to 2-D 40 ms after bounce, before a gain region forms.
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
    figure.colorbar(colours, label="Entropy per baryon, $k_B$")
    figure.savefig(PAGES / "convection.png", dpi=90)


def overturn(path: Path) -> tuple[float, float]:
    """The fastest motion in angle, km/s; and the scatter of entropy beside the axis over that elsewhere."""
    with h5py.File(path) as file:
        entropy, speed = file["gas/entropy"][:], np.abs(file["gas/v2"][:]).max()
    scatter = np.sqrt(np.mean((entropy - entropy.mean(axis=0)) ** 2, axis=1))
    return float(speed / 1e5), float(scatter[[0, -1]].mean() / scatter[1:-1].mean())


def check() -> Iterator[Table]:
    progenitor = data("progenitors/short/s15s7b2.short")
    start = run("convection-1d", "collapse-2d", SPHERICAL | {"initial.profile": progenitor})
    star = run("convection", start, PERTURBED)
    draw(star)
    speed, axis = np.mean([overturn(path) for path in star.snapshots()[-5:]], axis=0)
    unperturbed = run("convection-unperturbed", start, {"grid.x2.zones": 4, "time.after_bounce": 0.1})
    with h5py.File(unperturbed.snapshots()[-1]) as file:
        fields = [field[:] for group in ("gas", "radiation") for field in file[group].values()]
    answers = {
        "The lateral speed is over 1000 km/s": speed > 1000,
        "The scatter beside the axis is within a factor of two of that elsewhere": 0.5 < axis < 2,
        "The unperturbed star stays exactly spherical": all((it == it[0]).all() for it in fields),
    }
    rows: dict[str, Row] = {
        "Highest lateral speed, 1000 km/s": [tracked(speed / 1e3, CHAOTIC)],
        "Scatter of entropy beside the axis, over that elsewhere": [tracked(axis, CHAOTIC)],
        "Shock radius at 100 ms, km": [tracked(star.at("shock_radius", 100) / 1e5)],
        "The same, unperturbed": [tracked(unperturbed.at("shock_radius", 100) / 1e5)],
        "Energy error to 100 ms, erg": [budget(star.energy_error(100))],
    }
    rows |= {claim: [outcome("yes" if holds else "no", "yes")] for claim, holds in answers.items()}
    yield Table("convection", ["Quantity", "nurad"], rows, "Entropy behind the shock at three times")
