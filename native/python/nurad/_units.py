"""Arrays with units. unyt takes a second to import, so it waits until it is needed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError

if TYPE_CHECKING:
    from unyt import unyt_array, unyt_quantity


def array(doubles: bytearray, units: str, shape: Sequence[int] = (-1,)) -> unyt_array:
    from unyt import unyt_array

    return unyt_array(np.frombuffer(doubles).reshape(shape), units)


def quantity(value: float, units: str) -> unyt_quantity:
    from unyt import unyt_quantity

    return unyt_quantity(value, units)


def history(columns: Iterable[tuple[str, bytearray]]) -> dict[str, unyt_array]:
    """A column that a later version added is a plain array, and not one that claims to have no dimensions."""
    found = {}
    for name, doubles in columns:
        units = _native.column_unit(name)
        found[name] = array(doubles, units) if units else np.frombuffer(doubles)
    return found


def has_units(value: object) -> bool:
    return hasattr(value, "units") or hasattr(value, "unit")


def plain(name: str, value: Any, units: str) -> NDArray[np.float64]:
    """Numbers in these units. A quantity of unyt, Astropy or Pint is converted, and kelvins become MeV."""
    from unyt import unyt_array
    from unyt.exceptions import UnytError

    try:
        if hasattr(value, "unit"):
            value = unyt_array.from_astropy(value)
        elif hasattr(value, "magnitude"):
            value = unyt_array.from_pint(value)
        elif isinstance(value, list | tuple) and any(map(has_units, value)):
            value = [plain(name, item, units) for item in value]
        if isinstance(value, unyt_array):
            value = value.to_value(units, "thermal" if units == "MeV" else None)
        return np.asarray(value, dtype=np.float64)
    except (UnytError, TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers in {units}: {error}") from None
