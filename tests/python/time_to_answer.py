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
SEEDS = range(1, 9)
# Twice the zones along the radius, and half the step.
FINER = {
    "supernova": ["grid.x1.zones=600", "grid.x1.first_width=0.3*km", "time.cfl=0.35"],
    "supernova-2d": ["grid.x1.zones=400", "grid.x1.first_width=0.45*km", "time.cfl=0.3"],
}
# A star is round until its shock's greatest radius is so many times its least.
ROUND = 1.1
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


def run(program: Path, name: str, problem: str, threads: int, settings: list[str]) -> Run:
    """The `problem` is a built-in one's name, or the whole path of a run to resume."""
    print(f"Running {name}", flush=True)
    folder, options = FOLDER / name, [f"--threads={threads}", *(f"--set={setting}" for setting in settings)]
    verb = "resume" if Path(problem).is_absolute() else "run"
    command = [str(program), verb, problem, *options, "--no-plots", "--overwrite", "--out", str(folder)]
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
    """Convection is chaotic, so each stepping runs with several seeds, and on a coarser grid to afford them.

    All go on from one round star: on that grid, 0.3% in the entropy that the bounce leaves changes which eddies grow.
    """
    data = os.environ.get("NURAD_DATA")
    star = [f"initial.profile={data}/progenitors/short/s15s7b2.short"] if data else []
    settings = [*COARSE, *star, "output.snapshot_every=0.002", "time.after_bounce=0.004"]
    start = str(run(NURAD, "vigour-bounce", "collapse-2d", 1, settings).folder)

    def energies(steps: str, seed: int) -> list[float]:
        settings = ["time.after_bounce=0.1", f"time.gas_steps={steps}", f"perturbation.seed={seed}"]
        return vigour(run(NURAD, f"vigour-{steps}-{seed}", start, 1, settings))

    subcycled, every_step = (np.array([energies(steps, seed) for seed in SEEDS]) for steps in ("auto", "1"))
    for (first, last), own, reference in zip(SPANS, subcycled.T, every_step.T, strict=True):
        ratio = own.mean() / reference.mean()
        error = (own - ratio * reference).std(ddof=1) / np.sqrt(len(SEEDS)) / reference.mean()
        print(
            f"  {first} to {last} ms: {ratio:.2f} ± {error:.2f} of {reference.mean():.2e} erg of sideways motion"
        )


def until(ms: float) -> list[str]:
    """The settings that end a star so long after bounce, whatever its fate."""
    return ["time.after_explosion=", "time.stalled_after=", f"time.after_bounce={1e-3 * ms:.4f}"]


def compare(problem: str, threads: int) -> None:
    """In 1-D each program runs to its own end. In 2-D the explosion's time is chance, so both run to the release's end."""
    release = run(released_program(), f"{problem}-release", problem, threads, [])
    is_2d = problem.endswith("-2d")
    today = run(NURAD, problem, problem, threads, until(release.history["ms"].max()) if is_2d else [])
    for name, star in {"The release": release, "Today": today}.items():
        megabytes = 1e-6 * star.summary["peak_memory_bytes"]
        print(f"  {name}: {star.history['ms'].max():.0f} ms in {star.seconds:.1f} s and {megabytes:.0f} MB")
    print(f"  {release.seconds / today.seconds:.2f} times as fast")
    rows = today.history[today.history["ms"] > 20]
    if is_2d:
        rows = rows[(rows["shock_radius_max"] < ROUND * rows["shock_radius_min"]).cummin()]
    settings = [*FINER[problem], "time.accuracy=0.0025", *until(rows["ms"].max())]
    reference = run(NURAD, f"{problem}-finer", problem, threads, settings)
    print(f"Against twice the zones and half the step, up to {rows['ms'].max():.0f} ms:")
    print_errors(today, reference)


if __name__ == "__main__":
    if len(sys.argv) == 1 or "answer" in sys.argv:
        compare("supernova", 1)
    if "answer-2d" in sys.argv:
        compare("supernova-2d", 2)
    if "vigour" in sys.argv:
        compare_vigour()
