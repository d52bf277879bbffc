"""The built program, and the environment in which tests and measurements start it."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
NURAD = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/nurad"


def environment() -> dict[str, str]:
    lines = (ROOT / "tests/openmpi.env").read_text().splitlines()
    variables = dict(line.split("=", 1) for line in lines if not line.startswith("#"))
    if os.geteuid() == 0:
        variables |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    return {**os.environ, **variables}
