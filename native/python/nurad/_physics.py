"""A problem's matter and rates, evaluated on arrays."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _units
from ._errors import InputError, warn
from ._settings import Name, Settings, overrides

if TYPE_CHECKING:
    from unyt import unyt_array

_STATE = {"density": "g/cm**3", "temperature": "MeV", "ye": "dimensionless"}


class _Physics:
    def __init__(self, problem: Name, set: Settings | None) -> None:
        self._native = _native.Physics(os.path.expanduser(problem), overrides(set))
        ranges = zip(_STATE, self._native.domain(), strict=True)
        self.domain: dict[str, tuple[float, float]] = {name: (low, high) for name, (low, high) in ranges}
        for message in self._native.warnings():
            warn(message)

    def _zones(self, *state: ArrayLike) -> tuple[tuple[int, ...], list[bytes]]:
        """The shape to which the state broadcasts, and each part of it in that shape."""
        parts = [
            _units.plain(name, part, units) for (name, units), part in zip(_STATE.items(), state, strict=True)
        ]
        for (name, (low, high)), part in zip(self.domain.items(), parts, strict=True):
            if (outside := part[~((low <= part) & (part <= high))]).size:
                raise InputError(
                    f"{name} = {outside[0]:g} is outside the equation of state's range, {low:g} to {high:g} {_STATE[name]}"
                )
        try:
            shape = np.broadcast_shapes(*(part.shape for part in parts))
        except ValueError as error:
            raise InputError(str(error)) from None
        return shape, [np.broadcast_to(part, shape).tobytes() for part in parts]


class Matter(_Physics):
    """The equation of state of a problem. Nuclear matter is in equilibrium. `domain` has its ranges."""

    def __init__(self, problem: Name = "collapse", set: Settings | None = None) -> None:
        super().__init__(problem, set)

    def __call__(
        self, density: ArrayLike, temperature: ArrayLike, ye: ArrayLike = 0.5
    ) -> dict[str, unyt_array]:
        """The pressure, energy and so on at each state. Plain numbers are in g/cm³ and MeV."""
        shape, state = self._zones(density, temperature, ye)
        return {
            name: _units.array(values, units, shape) for name, units, values in self._native.matter(*state)
        }


class Rates(_Physics):
    """The neutrino opacities of a problem, for its `species`, and its groups of these `energies` and `edges`."""

    def __init__(self, problem: Name = "collapse", set: Settings | None = None) -> None:
        super().__init__(problem, set)
        species, energies, edges = self._native.spectrum()
        self.species: list[str] = species
        self.energies: unyt_array = _units.array(energies, "MeV")
        self.edges: unyt_array = _units.array(edges, "MeV")

    def __call__(self, density: ArrayLike, temperature: ArrayLike, ye: ArrayLike) -> dict[str, unyt_array]:
        """`absorption`, net of stimulated processes, and elastic `scattering`, indexed (state…, species, group)."""
        shape, state = self._zones(density, temperature, ye)
        shape += (len(self.species), len(self.energies))
        kinds = zip(("absorption", "scattering"), self._native.opacities(*state), strict=True)
        return {name: _units.array(values, "1/cm", shape) for name, values in kinds}
