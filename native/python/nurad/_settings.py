"""Python's values as the `KEY=VALUE` of `--set`."""

import json
import os
from collections.abc import Iterator, Mapping
from numbers import Integral, Real
from typing import TypeAlias

import numpy as np

from ._errors import InputError
from ._units import has_units

Name: TypeAlias = str | os.PathLike[str]
Settings: TypeAlias = Mapping[str, object]


def _written(key: str, value: object) -> str:
    """A value in TOML."""
    if has_units(value):
        raise InputError(f'{key} takes a plain number in cgs or MeV, or a formula such as "10 * km"')
    match value:
        case bool() | np.bool_():
            return "true" if value else "false"
        case Integral():
            return str(int(value))
        case Real():
            return repr(float(value))
        case str() | os.PathLike():
            return json.dumps(os.fspath(value), ensure_ascii=False)
        case np.ndarray():
            return _written(key, value.tolist())
        case list() | tuple():
            return f"[{', '.join(_written(key, item) for item in value)}]"
        case Mapping():
            pairs = (f"{json.dumps(name)} = {_written(key, item)}" for name, item in value.items())
            return f"{{ {', '.join(pairs)} }}"
    raise InputError(f"{key} cannot be a {type(value).__name__}")


def _each(parent: str, settings: Settings) -> Iterator[str]:
    for name, value in settings.items():
        key = f"{parent}{name}"
        if "=" in key:
            raise InputError(f"{key!r} is no key; write a setting as {{KEY: VALUE}}")
        if isinstance(value, Mapping) and value:
            yield from _each(f"{key}.", value)
        else:
            yield f"{key}={'' if value is None else value if isinstance(value, str) else _written(key, value)}"


def overrides(settings: Settings | None) -> list[str]:
    """Text is read as on the command line, `None` removes a key, and a nested mapping sets each of its own."""
    if not isinstance(settings, Mapping | None):
        raise InputError("`set` is a mapping, such as {'grid.x1.zones': 200}")
    return list(_each("", settings or {}))
