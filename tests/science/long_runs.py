"""Runs of the program. Each is kept under runs/science, and used again only for the same program and problem."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]
RUNS = ROOT / "runs" / "science"
PROGRAM = os.environ.get("NURAD", str(ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/nurad"))

Array = NDArray[np.float64]
# A file must be given as a `Path`, so that its content enters the run's key.
Settings = dict[str, str | float | Path]


def data(path: str) -> Path:
    """A file among the real stars and published results."""
    if "NURAD_DATA" not in os.environ:
        raise SystemExit("Set NURAD_DATA to the folder of real stars and published results.")
    return Path(os.environ["NURAD_DATA"]) / path


@dataclass
class Run:
    """A finished run."""

    folder: Path

    @cached_property
    def summary(self) -> dict[str, Any]:
        return dict(json.loads((self.folder / "summary.json").read_text()))

    @cached_property
    def history(self) -> pd.DataFrame:
        """That of a star which has bounced, with a column `ms`: milliseconds after bounce."""
        rows = pd.read_csv(self.folder / "history.csv")
        return rows.assign(ms=1e3 * (rows["time"] - self.summary["bounce"]["time"]))

    def at(self, column: str, ms: float) -> float:
        """NaN if the run ended sooner."""
        reached = ms < self.history["ms"].iloc[-1] + 0.01
        return float(np.interp(ms, self.history["ms"], self.history[column])) if reached else np.nan

    def energy_error(self, until_ms: float = np.inf) -> float:
        """The largest error in the energy budget, with the dual-energy discrepancy, erg."""
        rows = self.history[self.history["ms"] <= until_ms]
        return float((rows["energy_drift"].abs() + rows["spared_energy"].abs()).max(skipna=False))

    def snapshots(self) -> list[Path]:
        return sorted(self.folder.glob("snapshot-*.h5"))

    def folded_opacities(self) -> Path:
        """A table of its opacities, in which pair processes are absorption of the heavy flavors."""
        table = self.folder / "opacities.h5"
        if not table.exists():
            options = ["--fold-pairs", "--opacity", str(table), "--opacity-points", "70x55x30"]
            command = [PROGRAM, "export", str(self.folder / "problem.toml"), *options]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return table


# The runs that the present part has asked for, by name.
used: dict[str, Run] = {}


def version() -> str:
    """The program's release and commit."""
    return subprocess.check_output([PROGRAM, "--version"], text=True).splitlines()[0]


def identity(value: str | float | Path | Run) -> str:
    if isinstance(value, Run):
        return (value.folder / "key.json").read_text()
    return hashlib.sha256(value.read_bytes()).hexdigest() if isinstance(value, Path) else str(value)


def key(start: str | Path | Run, settings: Settings) -> str:
    """All that decides a result. The program's hash covers uncommitted changes and the built-in problems."""
    program = [version(), identity(Path(shutil.which(PROGRAM) or PROGRAM))]
    overrides = [f"{name}={identity(value)}" for name, value in settings.items()]
    return json.dumps({"program": program, "start": identity(start), "overrides": overrides}, indent=1)


def run(name: str, start: str | Path | Run, settings: Settings) -> Run:
    """Runs a built-in problem or a file, or continues another run, unless exactly that has been done."""
    folder, wanted = RUNS / name, key(start, settings)
    if not ((folder / "key.json").exists() and (folder / "key.json").read_text() == wanted):
        print(f"Running {name}", file=sys.stderr)
        if folder.exists():
            shutil.rmtree(folder)
        command = ["resume", str(start.folder)] if isinstance(start, Run) else ["run", str(start)]
        command += [f"--set={setting}={value}" for setting, value in settings.items()]
        if threading.current_thread() is not threading.main_thread():
            command.append("--threads=1")
        process = subprocess.Popen(
            [PROGRAM, *command, "--no-plots", "--out", folder], stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, process.args)
        (folder / "cpu-seconds").write_text(f"{usage.ru_utime + usage.ru_stime:.1f}")
        # The key is written last, and only after exit status 0, so an interrupted run has none.
        (folder / "key.json").write_text(wanted)
    used[name] = Run(folder)
    return used[name]


def side_by_side(start: Callable[[Path], Run], stars: Iterable[Path]) -> list[Run]:
    """Runs a star on each core, which is faster than sharing the cores within each."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(start, stars))


def problem_file(name: str, text: str) -> Path:
    RUNS.mkdir(parents=True, exist_ok=True)
    (RUNS / name).write_text(text)
    return RUNS / name
