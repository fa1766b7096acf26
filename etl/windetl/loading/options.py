"""The load options as Python and a project file give them: the fields of `ReadOptions`, with what each may hold."""

from collections.abc import Mapping
from contextlib import suppress
from numbers import Real
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from windetl.readers.model import DateOrder, PowerAs, ReadOptions, Stamp
from windetl.validation import Keys, validated


def _number(value: object) -> object:
    """Take NumPy's numbers too."""
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else value


def _name(value: object) -> object:
    """Take a whole number for a name, since a turbine may be called 7."""
    return str(value) if type(value) is int else value


def _roles(value: object) -> object:
    if isinstance(value, Mapping):
        return tuple(f"{k}={v}" for k, some in value.items() for v in (some if isinstance(some, list) else [some]))
    return (value,) if isinstance(value, str) else tuple(value) if isinstance(value, list) else value


def _box(value: object) -> object:
    if isinstance(value, str):
        with suppress(ValueError):
            return tuple(map(float, value.split(",")))
    return tuple(map(_number, value)) if isinstance(value, list | tuple) else value


def _file(value: object) -> object:
    return Path(value).expanduser() if isinstance(value, str) and value and "\0" not in value else value


Number = Annotated[float | None, BeforeValidator(_number)]
Name = Annotated[str | None, BeforeValidator(_name)]


class LoadOptions(Keys):
    """`map` may be a table, and `bbox` the text W,S,E,N."""

    turbine: Name = None
    rated_kw: Number = Field(None, ge=0.1)
    node: Name = None
    lat: Number = Field(None, ge=-90, le=90)
    lon: Number = Field(None, ge=-180, le=180)
    height: Number = Field(None, ge=0)
    tz: Name = None
    ignore_offsets: bool = False
    stamp: Stamp | None = None
    date_order: DateOrder | None = None
    speed_unit: Name = None
    power_unit: Name = None
    power_as: PowerAs | None = None
    map: Annotated[tuple[str, ...], BeforeValidator(_roles)] = Field((), description="a list, each ROLE=COLUMN")
    model: Name = None
    bbox: Annotated[tuple[float, float, float, float] | None, BeforeValidator(_box)] = Field(
        None, description="a list of 4 numbers: west, south, east, north"
    )
    codes: Annotated[Path | None, BeforeValidator(_file)] = Field(None, description="a path in quotes")

    def for_readers(self) -> ReadOptions:
        """Return the options as a reader takes them."""
        return ReadOptions(**{key: getattr(self, key) for key in LoadOptions.model_fields})


def read_options(values: Mapping[str, Any]) -> ReadOptions:
    """Return the options, or name the one at fault. None stands for an option that is not given."""
    given = {key: value for key, value in values.items() if value is not None or key not in LoadOptions.model_fields}
    return validated(LoadOptions, given, noun="load option").for_readers()
