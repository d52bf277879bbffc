"""Wall time to a physical time, back to back with the last release, and the error that it costs. For `make bench`."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd
from program import NURAD, ROOT, environment

FOLDER = ROOT / "runs/answer"
COARSE = [
    "grid.x1.zones=140",
    "grid.x1.first_width=1.2e5",
    "grid.x1.uniform_zones=18",
    "grid.x2.zones=24",
    "radiation.groups.count=10",
]
SEEDS = [1, 2, 3, 4]
# In ms after bounce: the prompt convection behind the shock, and then the neutron star's.
SPANS = [(10, 50), (50, 100)]


@dataclass
class Run:
    """A finished run. The history gains a column `ms`: milliseconds after bounce."""

    folder: Path
    seconds: float
    summary: dict[str, Any]
    history: pd.DataFrame


def released_program() -> Path:
    script = ROOT / "scripts/build-release.sh"
    return Path(subprocess.run([script], check=True, stdout=subprocess.PIPE, text=True).stdout.strip())


def run(program: Path, name: str, arguments: list[str]) -> Run:
    print(f"Running {name}", flush=True)
    folder, data = FOLDER / name, os.environ.get("NURAD_DATA")
    star = [f"--set=initial.profile={data}/progenitors/short/s15s7b2.short"] if data else []
    command = [str(program), "run", *arguments, *star, "--no-plots", "--overwrite", "--out", str(folder)]
    start = time.monotonic()
    subprocess.run(command, env=environment(), check=True, stdout=subprocess.DEVNULL)
    return load(folder, time.monotonic() - start)


def load(folder: Path, seconds: float) -> Run:
    summary, history = json.loads((folder / "summary.json").read_text()), pd.read_csv(folder / "history.csv")
    history["ms"] = 1e3 * (history["time"] - summary["bounce"]["time"])
    return Run(folder, seconds, summary, history)


def print_errors(today: Run, reference: Run) -> None:
    """The worst of each curve from 20 ms after bounce."""
    late = today.history[today.history["ms"].between(20, reference.history["ms"].max())]
    for kind in ("shock_radius", "luminosity", "mean_energy"):
        columns = [column for column in late if column.startswith(kind)]
        expected = [
            np.interp(late["ms"], reference.history["ms"], reference.history[name]) for name in columns
        ]
        print(f"  {kind}: within {np.abs(late[columns].T.to_numpy() / expected - 1).max():.2%}")
    peaks = [star.summary["peak_nue_luminosity"] for star in (today, reference)]
    print(f"  the burst's peak: {peaks[0] / peaks[1] - 1:+.2%}")
    print(f"  energy: within {today.history['energy_drift'].abs().max():.1e} erg")


def sideways_energy(path: Path) -> tuple[float, float]:
    """A snapshot's time, and the kinetic energy of its motion along θ, erg."""
    with h5py.File(path) as file:
        radii, angles, speed = file["grid/x1_faces"][:], file["grid/x2_faces"][:], file["gas/v2"][:]
        masses = (
            file["gas/density"][:] * np.outer(-np.diff(np.cos(angles)), np.diff(radii**3)) * 2 * np.pi / 3
        )
        return float(file.attrs["time"]), float((masses * (speed[1:] ** 2 + speed[:-1] ** 2)).sum() / 4)


def vigour(star: Run) -> list[float]:
    """Its mean sideways energy in each of the `SPANS`, erg."""
    times, energies = np.transpose(
        [sideways_energy(path) for path in sorted(star.folder.glob("snapshot-*.h5"))]
    )
    ms = 1e3 * (times - star.summary["bounce"]["time"])
    return [float(energies[(first <= ms) & (ms < last)].mean()) for first, last in SPANS]


def compare_vigour() -> None:
    """Convection is chaotic, so each stepping runs with several seeds, and on a coarser grid to afford them."""
    for steps in ("auto", "1"):
        settings = [*COARSE, "output.snapshot_every=0.002", f"time.gas_steps={steps}"]
        arguments = ["collapse-2d", "--threads=1", *(f"--set={setting}" for setting in settings)]
        found = [
            vigour(run(NURAD, f"vigour-{steps}-{seed}", [*arguments, f"--set=perturbation.seed={seed}"]))
            for seed in SEEDS
        ]
        for (first, last), values in zip(SPANS, np.transpose(found), strict=True):
            mean, error = values.mean(), values.std(ddof=1) / np.sqrt(len(values))
            print(
                f"  gas_steps = {steps}, {first} to {last} ms: {mean:.2e} ± {error:.1e} erg of sideways motion"
            )


def compare(problem: str, arguments: list[str]) -> tuple[Run, Run]:
    """Returns today's run, and its reference."""
    release = run(released_program(), f"{problem}-release", [problem, *arguments])
    today = run(NURAD, problem, [problem, *arguments])
    print(f"{problem}: {today.seconds:.0f} s, and {release.seconds:.0f} s in the release: ", end="")
    print(f"{release.seconds / today.seconds:.1f} times sooner")
    reference = run(NURAD, f"{problem}-reference", [problem, *arguments, "--set=time.gas_steps=1"])
    print(f"Against one gas step for each solve, which took {reference.seconds:.0f} s:")
    print_errors(today, reference)
    return today, reference


if __name__ == "__main__":
    if len(sys.argv) == 1 or "answer" in sys.argv:
        compare("collapse", ["--threads=1", "--set=time.after_bounce=0.3"])
    if "answer-2d" in sys.argv:
        today, reference = compare("collapse-2d", ["--threads=2"])
        ratios = np.divide(vigour(today), vigour(reference))
        for (first, last), ratio in zip(SPANS, ratios, strict=True):
            print(f"  sideways motion, {first} to {last} ms: {ratio:.2f} of its energy")
    if "vigour" in sys.argv:
        compare_vigour()
