"""Measures what docs/clusters.md reports, and prints its tables. `make scaling` runs this."""

import json
import math
import shutil
import subprocess
import sys
from typing import Any

from program import NURAD, ROOT, environment

FOLDER = ROOT / "runs/scaling"
RADIAL_ZONES, ANGLES = 256, 32
# The network of the model: seconds for a message, and for each of its bytes.
LATENCY, PER_BYTE = 2e-6, 1e-10
# The share of a step on one core that multigrid spends in `solvers::lines`, as `perf record` finds it.
LINE_SHARE = 0.10

Summary = dict[str, Any]


def nurad(arguments: str, out: str, ranks: int | None = None) -> Summary:
    launcher = ["mpirun", "-n", str(ranks)] if ranks else []
    command = [*launcher, str(NURAD), *arguments.split(), "--no-plots", "--overwrite", "--out", out]
    subprocess.run(command, cwd=FOLDER, env=environment(), check=True, stdout=subprocess.DEVNULL)
    return summary_of(out)


def summary_of(folder: str) -> Summary:
    summary: Summary = json.loads((FOLDER / folder / "summary.json").read_text())
    return summary


def after_bounce(angles: int, steps: int, options: str = "", ranks: int | None = None) -> Summary:
    """Takes some steps of collapse-2d with so many zones in θ, from 10 ms after bounce."""
    if not (FOLDER / "line/summary.json").exists():
        nurad("run collapse-2d --set grid.x2.zones=1 --set time.after_bounce=0.01", "line")
    settings = f"--set time.after_bounce=1 --set time.max_steps={summary_of('line')['steps'] + steps}"
    return nurad(f"resume line --set grid.x2.zones={angles} {settings} {options}", "plane", ranks)


def table(header: list[str], rows: list[list[object]]) -> None:
    print()
    for row in [header, ["---:"] * len(header)] + [[str(cell) for cell in row] for row in rows]:
        print("|", " | ".join(row), "|", flush=True)


def snapshots() -> None:
    rows: list[list[object]] = []
    for ranks in (1, 2):
        run = after_bounce(ANGLES, 20, "--set output.snapshot_every=2e-5", ranks)
        step = run["step_seconds"] / run["steps_taken"]
        snapshot = run["seconds"]["snapshots"] / run["snapshots_written"]
        rows.append([ranks, f"{1e3 * step:.0f}", f"{1e3 * snapshot:.0f}", f"{snapshot / step:.1f}"])
    table(["Ranks", "Step (ms)", "Snapshot (ms)", "Snapshot (steps)"], rows)


def memory() -> None:
    counts = [1, 2, 4, 8, 16]
    peaks = [
        after_bounce(16 * ranks, 2, f"--ranks 1x{ranks}", ranks)["peak_memory_bytes"] for ranks in counts
    ]
    table(["Ranks", *map(str, counts)], [["Largest rank (MB)", *(round(peak / 1e6) for peak in peaks)]])


def parallel_step(serial_step: float, cut: list[int], counts: Summary, sweeps: float) -> float:
    """The model of docs/clusters.md. `sweeps` counts the line solves in a step, if there are any."""
    columns, rows = math.ceil(RADIAL_ZONES / cut[0]), math.ceil(ANGLES / cut[1])
    line_share = LINE_SHARE if sweeps else 0.0
    work = (1 - line_share) * (columns + 0.5) * (rows + 0.5) / ((RADIAL_ZONES + 0.5) * (ANGLES + 0.5))
    # Each level of multigrid has half the rows of the last, and solves the even and the odd ones in turn.
    levels = range(1, ANGLES.bit_length())
    lines = line_share * sum(math.ceil(rows / 2**level) for level in levels) / (ANGLES - 1) / min(cut[0], 2)
    messages = (counts["messages_per_step"] + sweeps * (cut[0] - 1)) * LATENCY
    sent = counts["bytes_per_step"] * PER_BYTE
    reductions = counts["reductions_per_step"] * LATENCY + counts["reduced_bytes_per_step"] * PER_BYTE
    return float(serial_step * (work + lines) + messages + sent + reductions * math.log2(cut[0] * cut[1]))


def strong_scaling(preconditioner: str) -> None:
    """Threads play the ranks, and send exactly the messages that ranks would."""
    steps, setting = 3, f"--set solver.preconditioner={preconditioner}"
    serial = after_bounce(ANGLES, steps, f"{setting} --threads 1")
    serial_step, sweeps = serial["step_seconds"] / steps, 0.0
    if preconditioner == "multigrid":
        # Each line solve sends one message across a single cut of x1. Halos are counted too, and are few.
        sweeps = after_bounce(ANGLES, steps, f"{setting} --ranks 2x1")["messages_per_step"]
    print(f"\n{preconditioner}: {serial_step:.2f} s a step on one core, {sweeps:.0f} sweeps")

    rows: list[list[object]] = []
    core_seconds = []
    for ranks in (32, 128, 512, 4096):
        counted: list[object] = ["as 512"] * 4
        if ranks <= 512:
            run = after_bounce(ANGLES, steps, f"{setting} --ranks {ranks}")
            assert run["digest"] == serial["digest"], f"{ranks} ranks give other bits"
            units = {"messages": 1, "bytes": 1e3, "reductions": 1, "reduced_bytes": 1e3}
            counted = [round(run[f"{name}_per_step"] / unit) for name, unit in units.items()]
        cut = run["tiles"] if ranks <= 512 else [ranks // ANGLES, ANGLES]
        step = parallel_step(serial_step, cut, run, sweeps)
        core_seconds.append(step * ranks)
        predicted = [f"{1e3 * step:.1f}", f"{core_seconds[0] / core_seconds[-1]:.1%}"]
        rows.append([ranks, f"{cut[0]}×{cut[1]}", *counted, *predicted])
    header = ["Ranks", "Cut", "Messages", "Sent (kB)", "Reductions", "Reduced (kB)"]
    table([*header, "Model: step (ms)", "Model: efficiency"], rows)


PARTS = {
    "snapshots": snapshots,
    "memory": memory,
    "multigrid": lambda: strong_scaling("multigrid"),
    "approximate-inverse": lambda: strong_scaling("approximate-inverse"),
}

if __name__ == "__main__":
    if len(sys.argv) == 1:
        shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True, exist_ok=True)
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
