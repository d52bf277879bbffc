"""A run that is stepped and read in memory."""

from __future__ import annotations

import json
import math
import operator
import os
import sys
from typing import TYPE_CHECKING, Any

from . import _native, _units
from ._errors import InputError
from ._listener import Listener
from ._settings import Name, Settings, overrides
from ._snapshot import Snapshot

if TYPE_CHECKING:
    from unyt import unyt_array, unyt_quantity


class Simulation:
    """A problem on one thread, which writes no files. However it is stepped, it ends on the program's digest."""

    def __init__(self, problem: Name, set: Settings | None = None) -> None:
        self._native = _native.Simulation(os.path.expanduser(problem), overrides(set))
        self._listener = Listener()
        self._summarise()

    def step(self, count: int = 1) -> None:
        """Takes so many steps of the gas, or those that are left. After a `RunError` the state is the last good one."""
        if operator.index(count) < 0:
            raise InputError("a simulation cannot step backward")
        self._advance(min(self.steps + count, sys.maxsize), math.inf)

    def advance(self, until: float | unyt_quantity = math.inf) -> None:
        """Steps to the end, or until the time has reached `until`, s. No step is shortened to land on that."""
        if math.isnan(seconds := float(_units.plain("until", until, "s"))):
            raise InputError("until is not a number")
        self._advance(sys.maxsize, seconds)

    def _advance(self, last: int, until: float) -> None:
        while self._native.advance(last, until):
            pass
        if self.finished:
            self._summarise()

    def _summarise(self) -> dict[str, Any]:
        summary: dict[str, Any] = json.loads(self._native.summary())
        for message in summary["warnings"]:
            self._listener.warn(message)
        return summary

    @property
    def time(self) -> unyt_quantity:
        return _units.quantity(self._native.clock()[0], "s")

    @property
    def steps(self) -> int:
        return self._native.clock()[1]

    @property
    def finished(self) -> bool:
        return self._native.clock()[2]

    @property
    def summary(self) -> dict[str, Any]:
        """The results of `summary.json` so far, with the `digest` and the `warnings`."""
        return self._summarise()

    @property
    def history(self) -> dict[str, unyt_array]:
        """The columns of `history.csv` so far."""
        return _units.history(self._native.history())

    def snapshot(self) -> Snapshot:
        """A copy of the present state."""
        return Snapshot(self._native.snapshot())

    def __repr__(self) -> str:
        return f"<nurad.Simulation at t = {self.time:.6g}, step {self.steps}>"
