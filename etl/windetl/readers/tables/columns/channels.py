"""Finds the channels that go with a series: its speed's deviation and maximum, humidity, pitch and set point."""

from dataclasses import replace

import polars as pl

from windetl.readers.tables.columns import vocabulary as v
from windetl.readers.tables.columns.checks import quantile
from windetl.readers.tables.columns.names import Column

_ABOUT_PITCH = {"pitch", "blade", "position", "pos"}


def as_channel(column: Column) -> Column:
    """Give a column that is no measurement the role of a channel, if its name says that it is one."""
    role = "" if column.role else _role(column)
    return replace(column, role=role) if role and column.unit in (None, *v.UNITS[role]) else column


def _role(column: Column) -> str:
    words = set(column.words)
    statistics, others = words & v.NOT_A_MEAN, words & (v.NOT_THE_QUANTITY | {"nacelle", "nac", "generator", "time"})
    quantities = {role for role, known in v.ROLE_WORDS.items() if words & known}
    if statistics:
        # Its stem tells whose it is.
        is_maximum = statistics <= v.MAXIMUM or statistics == {"gust"}
        return "speed_sd" if statistics <= v.DEVIATION else "speed_max" if is_maximum else ""
    if words & v.HUMIDITY and others <= {"relative", "rel", "pct", "percent"} and not quantities:
        return "" if words & {"abs", "absolute", "specific", "hub"} else "humidity"
    is_pitch = words & v.PITCH or {"blade", "angle"} <= words or ("ba" in words and words & v.MEAN)
    if is_pitch and others <= _ABOUT_PITCH and not quantities and not words & v.SETPOINT:
        return "pitch"
    is_power = quantities == {"power"} or (not quantities and ("p" in words or column.unit in ("kW", "MW")))
    return "setpoint" if is_power and words & v.SETPOINT and others <= v.SETPOINT else ""


def statistics_of(speed: Column, speeds: list[Column], columns: list[Column], order: list[str]) -> dict[str, Column]:
    """Return a speed's own deviation and maximum. `speeds` are all that are read, and `order` the table's names."""
    found = {}
    for role in ("speed_sd", "speed_max"):
        mapped = [column for column in columns if column.role == role and column.is_mapped]
        own = [c for c in mapped or columns if c.role == role and _is_sibling(c, speed, order)]
        if len(mapped) == len(speeds) and not any(_is_sibling(c, other, order) for c in mapped for other in speeds):
            own = [mapped[speeds.index(speed)]]
        if own:
            best = min(own, key=lambda column: "gust" in column.words)
            found[role] = replace(best, unit=best.unit or speed.unit)
    return found


def _is_sibling(column: Column, speed: Column, order: list[str]) -> bool:
    """Tell whether a column belongs to a speed. A bare `Standard Deviation` is that of the column before it."""
    if not column.stem:
        return order.index(column.name) == order.index(speed.name) + 1
    is_level = None in (column.height_m, speed.height_m) or column.height_m == speed.height_m
    return is_level and (column.stem, column.owner) == (speed.stem, speed.owner)


def misfit(role: str, values: dict[str, pl.Series]) -> str | None:
    """Return why a channel's values, in the warehouse's units, cannot go with the speed or the power."""
    own, speed, power = values[role], values.get("speed"), values.get("power")
    if role == "speed_sd" and speed is not None and _share((own < 0) | (own > speed), speed > 3) > 0.2:
        return "it is no standard deviation of the speed"
    if role == "speed_max" and speed is not None and _share(own < 0.97 * speed, speed > 3) > 0.2:
        return "it is often below the mean speed"
    if role == "setpoint" and power is not None and _share(power > own + 0.1 * quantile(power, 0.99), power > 0) > 0.1:
        return "the power is often above it, so it is no limit in kW"
    return None


def _share(is_faulty: pl.Series, counts: pl.Series) -> float:
    judged = is_faulty.filter(counts).drop_nulls()
    return int(judged.sum()) / len(judged) if len(judged) else 0.0
