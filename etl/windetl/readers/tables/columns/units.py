"""Decides a column's unit, from the options, its name and its values, and converts it to the warehouse's."""

from dataclasses import dataclass, field
from statistics import median
from typing import cast

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.model import LoadNotes, ReadOptions
from windetl.readers.tables.columns.names import Column
from windetl.readers.tables.columns.vocabulary import UNITS

_ZERO_AT = {"K": 273.15, "°F": 32.0}
_ALIASES = {"ms": "m/s", "mps": "m/s", "kmh": "km/h", "kph": "km/h", "kn": "knots", "kt": "knots", "kts": "knots"}
LARGEST_TURBINE_KW = 30_000
_SAMPLE_ROWS = 20_000


@dataclass
class Spread:
    """Where a column's values lie, gathered a chunk at a time."""

    count: int = 0
    middles: list[float] = field(default_factory=list)
    low: float = float("inf")
    high: float = float("-inf")

    def add(self, values: pl.Series) -> None:
        """Take in a chunk."""
        values = values.drop_nulls()
        if len(values):
            self.count += len(values)
            # An odd stride, so that it does not keep to one turbine of a file that lists them in turn.
            some = values.gather_every(len(values) // _SAMPLE_ROWS | 1).sort()
            self.middles.append(some[len(some) // 2])
            self.low = min(self.low, some[len(some) // 20])
            self.high = max(self.high, some[len(some) * 99 // 100])

    @property
    def middle(self) -> float:
        """The median, near enough."""
        return median(self.middles)


def option_unit(text: str | None, role: str) -> str | None:
    """Return the unit that `--speed-unit` or `--power-unit` names. For an energy, kW stands for kWh."""
    if text is None:
        return None
    for unit in UNITS[role]:
        if _ALIASES.get(text.lower(), text.lower()) in (
            unit.lower(),
            unit.lower().removesuffix("h") if role == "energy" else "",
        ):
            return unit
    if role == "power" and text.lower() in map(str.lower, UNITS["energy"]):
        raise WindetlError(f"{text} is a unit of energy. Add --power-as energy or counter.", option="power_as")
    option = "speed" if role == "speed" else "power"
    units = ", ".join(list(UNITS[role])[:4])
    raise WindetlError(f"--{option}-unit must be one of {units}, not {text!r}.", option=f"{option}_unit")


def stated_unit(column: Column, options: ReadOptions) -> str | None:
    """Return the unit that the options or the file give a column, before its values are seen."""
    is_speed = UNITS[column.role] is UNITS["speed"]
    return (option_unit(options.speed_unit, "speed") if is_speed else None) or column.unit


def converted(values: pl.Series, role: str, unit: str) -> pl.Series:
    """Return values in the warehouse's unit."""
    if unit in _ZERO_AT:
        values = values - _ZERO_AT[unit]
    factor = UNITS[role][unit]
    return values if factor == 1 else values * factor


def decide_unit(
    label: str, column: Column, spread: Spread, options: ReadOptions, load_notes: LoadNotes, *, is_calm: bool = False
) -> str | None:
    """Return a column's unit, or None where its values show that it is not what its name suggests."""
    if not spread.count:
        return column.unit or next(iter(UNITS[column.role]))
    if column.role in ("speed", "u", "v"):
        return _speed_unit(label, column, spread, options, load_notes)
    if column.role in ("speed_sd", "speed_max"):
        return stated_unit(column, options) or "m/s"
    if column.role in ("humidity", "pitch", "setpoint"):
        return _channel_unit(label, column, spread, load_notes)
    if column.role == "power":
        return power_unit(label, column.name, column.unit, spread, options, load_notes, is_calm=is_calm)
    if column.role == "temperature":
        if spread.middle > 150:
            return "K"
        if column.unit in (None, "degrees") and spread.middle > 45 and spread.high < 130:
            load_notes.assumed.append(f"{column.name} is in °F, judged by its values")
            return "°F"
        return "°F" if column.unit == "°F" else "°C"
    if column.role == "direction":
        is_relative = -120 < spread.low < -2 and spread.high <= 180 and abs(spread.middle) < 20
        if is_relative and not column.is_mapped:
            load_notes.assumed.append(f"{column.name} is left out: it looks relative to the nacelle (--map direction=)")
            return None
        return column.unit or "degrees"
    if column.role == "energy":
        return option_unit(options.power_unit, "energy") or column.unit or "kWh"
    units, factors = [column.unit] if column.unit else [], UNITS["pressure"]
    unit = next((u for u in [*units, *factors] if 500 < spread.middle * factors[u] < 1100), None)
    if unit is None:
        _leave_out(label, column, f"{spread.middle:g} is no air pressure", load_notes)
    return unit


def _channel_unit(label: str, column: Column, spread: Spread, load_notes: LoadNotes) -> str | None:
    if column.role == "setpoint":
        # That it is above the power is checked later.
        guess = "W" if spread.high > LARGEST_TURBINE_KW else "MW" if 1 < spread.high < 20 else "kW"
        return column.unit or guess
    unit = column.unit or ("degrees" if column.role == "pitch" else "%" if spread.high > 1.1 else "shares of one")
    low, high = (-15, 130) if column.role == "pitch" else (0, 110)
    if low <= spread.middle * UNITS[column.role][unit] <= high:
        return unit
    _leave_out(label, column, f"{spread.middle:g} is no {column.role}", load_notes)
    return None


def _leave_out(label: str, column: Column, reason: str, load_notes: LoadNotes) -> None:
    if column.is_mapped:
        advice = f"Name another column, or give --map {column.role}=none."
        raise WindetlError(f"{column.name} cannot be read: {reason}. {advice}", path=label, option="map")
    load_notes.assumed.append(f"{column.name} is left out: {reason} (--map {column.role}=COLUMN)")


def power_unit(
    label: str,
    name: str,
    stated: str | None,
    spread: Spread,
    options: ReadOptions,
    load_notes: LoadNotes,
    *,
    is_calm: bool = False,
) -> str:
    """Return the unit of a power: the option's, else the stated one if the values allow it, else the likeliest."""
    if given := option_unit(options.power_unit, "power"):
        return given
    top, factors = spread.high, UNITS["power"]
    if stated:
        if top * factors[stated] > 50 * LARGEST_TURBINE_KW or (stated == "kW" and top > 10 * LARGEST_TURBINE_KW):
            raise WindetlError(
                f"{name} reaches {top:,.0f}, too high for {stated}. Give --power-unit.", path=label, option="power_unit"
            )
        return stated
    if options.rated_kw and top > 0 and not is_calm:
        # The largest unit that keeps the power within reach of the rating.
        unit = next((u for u in ("MW", "kW") if top * factors[u] <= 5 * options.rated_kw), "W")
    elif top > LARGEST_TURBINE_KW:
        unit = "W"
    else:
        # An idle turbine draws a few kW, never half a megawatt.
        unit = "MW" if 0 < top < 20 and spread.low > -0.5 and not is_calm else "kW"
    doubt = ", though it may be a share of the rating" if unit == "MW" and 0.9 < top < 1.05 else ""
    load_notes.assumed.append(f"{name} is in {unit}, judged by its values{doubt} (--power-unit)")
    return unit


def _speed_unit(label: str, column: Column, spread: Spread, options: ReadOptions, load_notes: LoadNotes) -> str:
    if given := option_unit(options.speed_unit, "speed"):
        return given
    if column.role == "speed" and spread.middle < 0 and spread.high > 0:
        raise WindetlError(
            f"{column.name} is mostly negative, so it is no wind speed. Use --map speed=COLUMN.",
            path=label,
            option="map",
        )
    if column.unit:
        return column.unit
    # A storm can last through a short file, but no site's long-term median comes near 16 m/s.
    if column.role == "speed" and column.level_hpa is None and spread.middle > (16 if spread.count > 2000 else 26):
        raise WindetlError(
            f"{column.name} has a median of {spread.middle:g}, too high for m/s. "
            "Give --speed-unit, or name the wind speed with --map speed=COLUMN.",
            path=label,
            option="speed_unit",
        )
    if column.role == "speed":
        load_notes.assumed.append("speeds whose unit is not stated are in m/s (--speed-unit)")
    return "m/s"


def spread_of(values: pl.Series) -> Spread:
    """Return the spread of a short column, up to its very ends."""
    spread = Spread()
    spread.add(values)
    if spread.count:
        spread.low, spread.high = cast(float, values.min()), cast(float, values.max())
    return spread
