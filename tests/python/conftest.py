"""Runs of the built program, for the tests that open its output in other people's tools."""

import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest
from program import NURAD, environment


@pytest.fixture(scope="session")
def run(tmp_path_factory: pytest.TempPathFactory) -> Callable[..., Path]:
    """Runs a problem with some settings and returns its output folder, after moving it.

    It is written by two threads, or `on_ranks` by three ranks if the program has MPI.
    """
    has_mpi = "MPI: none" not in subprocess.check_output([NURAD, "--version"], text=True)

    def run(problem: str, *settings: str, on_ranks: bool = False) -> Path:
        home = tmp_path_factory.mktemp("run")
        options = [word for setting in settings for word in ("--set", setting)]
        launcher, threads = (["mpirun", "-n", "3"], "1") if on_ranks and has_mpi else ([], "2")
        command = [
            *launcher,
            str(NURAD),
            "run",
            problem,
            "--threads",
            threads,
            "--no-plots",
            "--out",
            "first",
        ]
        subprocess.run(command + options, cwd=home, env=environment(), check=True, timeout=300)
        return (home / "first").rename(home / "moved & renamed")

    return run
