"""What stands in for the terminal while the compiled part works."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ._errors import warn

if TYPE_CHECKING:
    from threading import Event

Follower: TypeAlias = Callable[[float, str], object]


class Bar:
    """A progress bar that is made of text, so that a notebook needs no widgets for it."""

    def __init__(self) -> None:
        from tqdm import tqdm

        self._bar = tqdm(total=1.0, bar_format="{bar:12} {desc}", leave=False, dynamic_ncols=True)

    @staticmethod
    def is_watched() -> bool:
        return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())

    def __call__(self, done: float, line: str) -> None:
        self._bar.n = min(max(0.0, done), 1.0)
        self._bar.set_description_str(line)

    def close(self) -> None:
        self._bar.close()


class Listener:
    """Turns warnings into Python's, passes progress to a follower, and asks a run to end once `stop` is set."""

    def __init__(self, follower: Follower | None = None, stop: Event | None = None) -> None:
        self.folder: Path | None = None
        self._follower, self._stop = follower, stop
        self._told: set[str] = set()

    def warn(self, message: str) -> None:
        # What is known at the start is said again at the end.
        if message not in self._told:
            self._told.add(message)
            warn(f"{self.folder}: {message}" if self.folder else message)

    def note_folder(self, folder: Path) -> None:
        self.folder = Path(folder)

    def note_progress(self, done: float, line: str) -> bool:
        if self._follower:
            self._follower(done, line)
        return self._stop is not None and self._stop.is_set()
