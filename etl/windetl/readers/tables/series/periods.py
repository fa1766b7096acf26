"""Applies a mast's IEA Task 43 metadata to its rows, each by the period that its stamp falls in."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import polars as pl

from windetl.durations import DAY_S
from windetl.readers.model import LoadNotes, Sensor
from windetl.readers.tables.columns.names import Column, find_unit
from windetl.readers.tables.columns.units import converted
from windetl.readers.tables.columns.vocabulary import UNITS

_FOR_EVER_S = 2**40


class Periods:
    """The periods of one column. Times are the logger's clock, in seconds since 1970."""

    def __init__(self, sensors: list[Sensor]) -> None:
        self.sensors = sorted(sensors, key=lambda sensor: _seconds(sensor.date_from, -_FOR_EVER_S))
        self._starts = pl.Series([_seconds(sensor.date_from, -_FOR_EVER_S) for sensor in self.sensors])
        self._ends = pl.Series([_seconds(sensor.date_to, _FOR_EVER_S) for sensor in self.sensors])

    def _places(self, times: pl.Series) -> pl.Series:
        """Return the last period to have begun by each time, or else the first."""
        return (self._starts.search_sorted(times.fill_null(0), "right").cast(pl.Int64) - 1).clip(0)

    def at(self, time: int) -> Sensor:
        """Return what describes the column from this time on: the next period in which it is read, if there is one."""
        later = self.sensors[self._places(pl.Series([time]))[0] :]
        return next((sensor for sensor in later if sensor.measures), later[0])

    def each(self, times: pl.Series, field: str) -> pl.Series:
        """Return a field of the period of each time."""
        return pl.Series([getattr(sensor, field) for sensor in self.sensors]).gather(self._places(times))

    def distinct(self, field: str) -> set[Any]:
        """Return the values that a field has in the periods that state it."""
        return {getattr(sensor, field) for sensor in self.sensors} - {None}

    def has_units(self, role: str) -> bool:
        """Tell whether any period states a unit that fits the role."""
        return any(find_unit(unit, role) in UNITS[role] for unit in self.distinct("unit"))

    def apply(
        self, column: Column, values: pl.Series, times: pl.Series, load_notes: LoadNotes, *, has_unit: bool
    ) -> pl.Series:
        """Return the values calibrated and, unless the column `has_unit` of its own, in the warehouse's unit."""
        places = self._places(times)
        # Periods are typed by hand, and often miss the first or last readings by some minutes.
        is_covered = times.is_between(self._starts.gather(places) - DAY_S, self._ends.gather(places) + DAY_S)
        if not is_covered.all():
            load_notes.assumed.append(
                f"{column.name} has rows outside the periods of its metadata, which are read as they are"
            )
        for place in places.filter(is_covered).unique().sort():
            sensor, own = self.sensors[place], values
            period = f"from {sensor.date_from:%Y-%m-%d %H:%M}" if sensor.date_from else "from its start"
            if sensor.measures != column.role and not column.is_mapped:
                load_notes.assumed.append(
                    f"{column.name} is missing {period}: its metadata ignores it, or has it as another quantity"
                )
                own = values.clear(len(values))
            elif not has_unit and (unit := find_unit(sensor.unit or "", column.role)) in UNITS[column.role]:
                own = converted(values, column.role, unit)
                if UNITS[column.role][unit] != 1:
                    load_notes.understood.append(f"{column.name}: converted from {unit} {period}, by its metadata")
            if sensor.gain:
                corrected = own * sensor.gain + (sensor.shift or 0)
                # Below zero, a calm would be flagged as impossible and leave the mean too high.
                own = corrected.clip(0).zip_with(own >= 0, corrected)
                if column.role == "speed":
                    load_notes.understood.append(
                        f"{column.name}: calibrated {period}, times {sensor.gain:.5f} {sensor.shift or 0:+.4f} m/s"
                    )
            values = own.zip_with(is_covered & (places == place), values)
        return values


def periods_of(sensors: Sequence[Sensor], names: list[str]) -> dict[str, Periods]:
    """Return the periods of each of these columns that the metadata describes, in any letter case."""
    by_name = defaultdict(list)
    for sensor in sensors:
        by_name[(sensor.asset or "").lower()].append(sensor)
    return {name: Periods(by_name[name.lower()]) for name in names if name.lower() in by_name}


def _seconds(moment: datetime | None, otherwise: int) -> int:
    return otherwise if moment is None else int(moment.replace(tzinfo=UTC).timestamp())
