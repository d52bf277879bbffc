"""A run's state at one time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, overload

from . import _native, _units

if TYPE_CHECKING:
    from unyt import unyt_array, unyt_quantity


class Snapshot(Mapping[str, "unyt_array"]):
    """The arrays of a snapshot file by their paths, indexed (x2, x1) or (x2, x1, group).

    `gas/` and `grid/` may be left out: `snapshot["density"]` is `snapshot["gas/density"]`.
    """

    def __init__(self, contents: _native._Contents) -> None:
        time, step, digest, arrays = contents
        self.time: unyt_quantity = _units.quantity(time, "s")
        self.step: int = step
        self.digest: str = digest
        self._arrays = {path: _units.array(values, units, shape) for path, units, shape, values in arrays}

    @property
    def x1(self) -> unyt_array:
        """The zones' centres along x1."""
        return (self["x1_faces"][:-1] + self["x1_faces"][1:]) / 2

    @property
    def x2(self) -> unyt_array:
        """The zones' centres along x2."""
        return (self["x2_faces"][:-1] + self["x2_faces"][1:]) / 2

    def __getitem__(self, name: str) -> unyt_array:
        for path in (name, f"gas/{name}", f"grid/{name}"):
            if path in self._arrays:
                return self._arrays[path]
        known = ", ".join(sorted(path for path in self if not path.startswith("state/")))
        raise KeyError(f"no array is called {name!r}; there are {known}")

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Snapshot) and self.digest == other.digest

    def __repr__(self) -> str:
        return (
            f"<nurad.Snapshot at t = {self.time:.6g}, step {self.step}, {len(self.x1)}×{len(self.x2)} zones>"
        )


class Snapshots(Sequence[Snapshot]):
    """A folder's snapshots in order of time. Each is read, and checked against its checksum, when it is asked for."""

    def __init__(self, paths: list[Path]) -> None:
        self.paths = paths

    @overload
    def __getitem__(self, index: int) -> Snapshot: ...
    @overload
    def __getitem__(self, index: slice) -> Snapshots: ...
    def __getitem__(self, index: int | slice) -> Snapshot | Snapshots:
        if isinstance(index, slice):
            return Snapshots(self.paths[index])
        return Snapshot(_native.snapshot(self.paths[index]))

    def __len__(self) -> int:
        return len(self.paths)

    def __repr__(self) -> str:
        return f"<{len(self)} snapshots>"
