"""Runs of the built program, for the tests that open its output in other people's tools."""

import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest
from program import NURAD


@pytest.fixture(scope="session")
def run(tmp_path_factory: pytest.TempPathFactory) -> Callable[..., Path]:
    """Runs a problem with some settings and returns its output folder, after moving it."""

    def run(problem: str, *settings: str) -> Path:
        home = tmp_path_factory.mktemp("run")
        options = [word for setting in settings for word in ("--set", setting)]
        command = [str(NURAD), "run", problem, "--threads", "2", "--no-plots", "--out", "first", *options]
        subprocess.run(command, cwd=home, check=True, timeout=300)
        return (home / "first").rename(home / "moved & renamed")

    return run
