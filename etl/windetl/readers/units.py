"""Converts columns to the warehouse's units, and checks a stated or assumed unit against the values."""

from typing import cast

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.columns import Column
from windetl.readers.model import Account, ReadOptions
from windetl.readers.table import Table

SPEED_UNITS = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "knots": 1852 / 3600}
POWER_UNITS = {"kW": 1.0, "W": 1e-3, "MW": 1e3}


def convert(table: Table, column: Column, options: ReadOptions, account: Account) -> pl.Series:
    """Return a column in m/s, kW, °C, hPa or degrees, and note how it was read."""
    values = table.numbers(column.name)
    if values.null_count() == len(values):
        return values
    median = cast(float, values.median())
    unit = "degrees"
    if column.role in ("speed", "u", "v"):
        unit = _chosen(options.speed_unit or column.unit or "m/s", SPEED_UNITS, "--speed-unit")
        if not (options.speed_unit or column.unit) and column.role == "speed":
            if median > 20 and column.level_hpa is None:
                raise WindetlError(
                    f"{table.path}: {column.name} has a median of {median:g}, too high for m/s. Give --speed-unit."
                )
            account.assumed.append(f"{column.name} is in m/s (--speed-unit)")
        values = values * SPEED_UNITS[unit]
    elif column.role == "power":
        stated = options.power_unit or column.unit
        top = cast(float, values.quantile(0.99))
        unit = _chosen(stated or ("W" if top > 30_000 else "MW" if 0 < top < 20 else "kW"), POWER_UNITS, "--power-unit")
        if not stated:
            account.assumed.append(f"{column.name} is in {unit}, judged by its values (--power-unit)")
        values = values * POWER_UNITS[unit]
    elif column.role == "temperature":
        unit, values = ("K", values - 273.15) if median > 150 else ("°C", values)
    elif column.role == "pressure":
        unit, values = ("Pa", values / 100) if median > 2000 else ("hPa", values)
    account.understood.append(f"{column.role}: {column.name} ({unit})")
    return values


def _chosen(unit: str, known: dict[str, float], option: str) -> str:
    for name in known:
        if name.lower() == unit.lower():
            return name
    raise WindetlError(f"{option} must be one of {', '.join(known)}, not {unit!r}.")
