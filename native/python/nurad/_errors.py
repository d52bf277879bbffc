"""What can go wrong, and a run's warnings."""

import inspect
import warnings
from pathlib import Path


class Error(Exception):
    """The base of nurad's errors. `folder` is that of a run that had begun, for `resume` or `open`."""

    folder: Path | None = None


class InputError(Error, ValueError):
    """A problem, a setting or a file is wrong. Nothing was changed."""


class RunError(Error, RuntimeError):
    """A step or a write failed. The last good state is kept."""


class Stopped(Error):
    """A run stopped before its end, with a snapshot, at its wall time or because `stop` was set."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run, which wrote a snapshot into `folder`."""

    folder: Path | None = None


class DoubtfulRun(UserWarning):
    """A warning about a result."""


def warn(message: str) -> None:
    """Warns at the line that called into this package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, DoubtfulRun, stacklevel=level)
