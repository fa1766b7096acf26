"""Checks load options that come from Python or a project file against the fields of `ReadOptions`."""

import difflib
import math
from collections.abc import Collection, Mapping
from numbers import Real
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from windetl.errors import WindetlError
from windetl.readers.model import ReadOptions

_RANGES = {"lat": (-90, 90), "lon": (-180, 180), "height": (0, math.inf), "rated_kw": (0.1, math.inf)}
_NAMES = {str: "text in quotes", float: "a number", int: "a whole number", bool: "true or false", Path: "a path"}


def no_such(what: str, key: str, known: Collection[str]) -> str:
    """Word the refusal of an unknown key, with the nearest known one."""
    near = difflib.get_close_matches(key, known, n=1)
    return f"there is no {what} {key!r}. " + (f"Did you mean {near[0]}?" if near else f"There are: {', '.join(known)}.")


def option_types() -> dict[str, Any]:
    """Return the type of each load option. `sensors` is none: the warehouse fills it in."""
    return {key: type_ for key, type_ in get_type_hints(ReadOptions).items() if key != "sensors"}


def read_options(values: Mapping[str, object]) -> ReadOptions:
    """Return the options, or name the one at fault. `map` may be a table, and `bbox` the text W,S,E,N."""
    types = option_types()
    checked = {}
    for key, value in values.items():
        if key not in types:
            raise WindetlError(no_such("load option", key, types))
        if value is None:
            continue
        try:
            checked[key] = _convert(value, types[key])
        except ValueError:
            raise WindetlError(f"{key} must be {_describe(types[key])}, not {value!r}.") from None
        if key in _RANGES and not (low := _RANGES[key][0]) <= checked[key] <= (high := _RANGES[key][1]):
            limits = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
            raise WindetlError(f"{key} must be {limits}, not {value!r}.")
    return ReadOptions(**checked)


def _required(type_: Any) -> Any:
    if get_origin(type_) in (Union, UnionType):
        return next(part for part in get_args(type_) if part is not NoneType)
    return type_


def _convert(value: object, type_: Any) -> Any:
    type_ = _required(type_)
    origin, parts = get_origin(type_), get_args(type_)
    if origin is Literal:
        return parts[parts.index(value)]
    if origin is tuple:
        if isinstance(value, Mapping):
            value = [f"{k}={v}" for k, some in value.items() for v in (some if isinstance(some, list) else [some])]
        elif isinstance(value, str):
            value = [value] if parts[0] is str else [float(part) for part in value.split(",")]
        if not isinstance(value, list | tuple):
            raise ValueError
        types = [parts[0]] * len(value) if parts[-1] is ... else parts
        return tuple(_convert(item, part) for item, part in zip(value, types, strict=True))
    accepted = {float: Real, str: str | int, Path: str | Path}.get(type_, type_)
    if not isinstance(value, accepted) or isinstance(value, bool) != (type_ is bool):
        raise ValueError
    return type_(value)


def _describe(type_: Any) -> str:
    type_ = _required(type_)
    origin, parts = get_origin(type_), get_args(type_)
    if origin is Literal:
        return f"one of {', '.join(map(str, parts))}"
    if origin is tuple:
        return f"a list{'' if parts[-1] is ... else f' of {len(parts)}'}, each {_describe(parts[0])}"
    return _NAMES.get(type_, str(type_))
