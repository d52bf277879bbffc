"""Long runs of the program, kept under runs/science so that an interrupted set goes on where it stopped."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
IMAGES = ROOT / "docs" / "images"
PROGRAM = os.environ.get("NURAD", str(ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/nurad"))

Settings = dict[str, str | float | Path]


def data(path: str) -> Path:
    """A file among the real stars and published results."""
    if "NURAD_DATA" not in os.environ:
        raise SystemExit("Set NURAD_DATA to the folder of real stars and published results.")
    return Path(os.environ["NURAD_DATA"]) / path


@dataclass
class Run:
    """A finished run. The history gains a column `ms`: milliseconds after bounce."""

    folder: Path
    summary: dict[str, Any]
    history: pd.DataFrame

    def at(self, column: str, ms: float) -> float:
        return float(np.interp(ms, self.history["ms"], self.history[column]))

    def worst_drift(self, until_ms: float) -> float:
        """The largest error in the total energy up to a time, erg."""
        return float(self.history["energy_drift"][self.history["ms"] <= until_ms].abs().max())

    def snapshots(self) -> list[Path]:
        return sorted(self.folder.glob("snapshot-*.h5"))


def run_folder(name: str, start: str | Run, settings: Settings) -> Path:
    """Runs a problem, or goes on from another run, unless that has been done."""
    folder = ROOT / "runs" / "science" / name
    summary = folder / "summary.json"
    if not (summary.exists() and json.loads(summary.read_text())["status"] == "finished"):
        if any(folder.glob("snapshot-*.h5")):
            command = ["resume", str(folder)]
        else:
            command = ["run", start] if isinstance(start, str) else ["resume", str(start.folder)]
            command += [f"--set={key}={value}" for key, value in settings.items()] + ["--out", str(folder)]
        print(f"Running {name}", file=sys.stderr)
        subprocess.run([PROGRAM, *command], check=True, stdout=subprocess.DEVNULL)
    return folder


def run(name: str, start: str | Run, settings: Settings) -> Run:
    """The same for a star that bounces."""
    folder = run_folder(name, start, settings)
    result, history = json.loads((folder / "summary.json").read_text()), pd.read_csv(folder / "history.csv")
    history["ms"] = 1e3 * (history["time"] - result["bounce"]["time"])
    return Run(folder, result, history)


def table(heading: list[str], rows: list[list[str]]) -> None:
    """Prints a table in Markdown."""
    print()
    for row in [heading, ["---"] * len(heading), *rows]:
        print("| " + " | ".join(row) + " |", flush=True)
