"""Reads the IEA Wind Task 43 WRA data model: a station's position and clock, and each logger column by period."""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict, replace
from datetime import datetime, timedelta, timezone
from itertools import pairwise
from typing import Any

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.model import LoadNotes, Rows, Sensor
from windetl.readers.tables.container.members import Member
from windetl.readers.tables.layout.preamble import Facts, set_position
from windetl.readers.tables.text.decoding import Text

_MEASURES = {
    "wind_speed": "speed",
    "wind_direction": "direction",
    "air_temperature": "temperature",
    "air_pressure": "pressure",
    "relative_humidity": "humidity",
}
_STATISTICS = {"sd": "speed_sd", "max": "speed_max"}
_SCHEMA: dict[str, Any] = dict.fromkeys(("asset", "measures", "unit", "statistic_of"), pl.String) | {
    "stamps_at_end": pl.Boolean
}
_SCHEMA |= dict.fromkeys(("date_from", "date_to"), pl.Datetime)
# A calibration that changes a speed by more than this factor is more likely a slip of the pen or another unit.
_MOST_GAIN = 1.5

Entry = dict[str, Any]


def is_json(member: Member) -> bool:
    """Tell whether a file starts as a JSON object does."""
    return member.form == "text" and re.match(rb"\s*\{", next(Text(member).blocks(1), b"")) is not None


def read_metadata(member: Member) -> Rows:
    """Return one row for each logger column and period."""
    load_notes = LoadNotes()
    try:
        stations = json.loads(Text(member).whole())["measurement_location"]
        by_station = [_station(station, load_notes) for station in stations]
    except json.JSONDecodeError as error:
        raise WindetlError(f"is cut short, or is not JSON, at line {error.lineno}.", path=member.label) from error
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise WindetlError(
            "is JSON, but not IEA Task 43 metadata with a measurement_location and its points.", path=member.label
        ) from error
    sensors = [sensor for own in by_station for sensor in own]
    if not sensors:
        raise WindetlError("lists no measurement_location.", path=member.label)
    names = [name for own in by_station for name in {s.asset.lower() for s in own if s.asset and s.measures == "speed"}]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise WindetlError(
            f"describes the column {twice} twice. Give each station a file and a site.", path=member.label
        )
    load_notes.rows_read = len(sensors)
    schema = dict.fromkeys(asdict(sensors[0]), pl.Float64) | _SCHEMA
    return Rows(pl.DataFrame([asdict(s) for s in sensors], schema).to_arrow(), load_notes, "stored_mast_sensors")


def _station(station: Entry, load_notes: LoadNotes) -> list[Sensor]:
    place = Facts()
    if station.get("latitude_ddeg") is not None and station.get("longitude_ddeg") is not None:
        set_position(place, float(station["latitude_ddeg"]), float(station["longitude_ddeg"]))
    load_notes.assumed += place.doubts.values()
    # A virtual mast or a reanalysis has a model's configuration in place of a logger's.
    loggers = station.get("logger_main_config") or station.get("model_config") or []
    sensors = [
        replace(sensor, lat=place.lat, lon=place.lon)
        for point in station.get("measurement_point") or []
        for sensor in _point(point, loggers, load_notes)
    ]
    heights = sorted({s.height_m for s in sensors if s.measures == "speed" and s.height_m}, reverse=True)
    load_notes.understood.append(
        f"IEA Task 43 metadata of {station.get('name') or 'a station'}: {len({s.asset for s in sensors})} columns"
        + (f", speeds at {', '.join(f'{height:g}' for height in heights)} m" if heights else "")
        + (f", position {place.lat:g}, {place.lon:g}" if place.lat is not None else "")
    )
    load_notes.assumed.append("its clock, units, periods and calibrations apply from now on: load earlier files again")
    return list(dict.fromkeys(sensors)) or [Sensor(None, lat=place.lat, lon=place.lon)]


def _point(point: Entry, loggers: list[Entry], load_notes: LoadNotes) -> Iterator[Sensor]:
    """Cut each configuration of a measurement point where its logger or its sensor changes."""
    measures = _MEASURES.get(_word(point.get("measurement_type_id")))
    instruments = point.get("sensor") or []
    offset_h = next((one["offset_from_utc_hrs"] for one in loggers if one.get("offset_from_utc_hrs") is not None), None)
    dates = _Dates(offset_h)
    changes = {dates.start(entry) for entry in (*loggers, *instruments)}
    for config in point.get("logger_measurement_config") or [{}]:
        first, last = dates.start(config), dates.end(config)
        height_m = _height(point, config, load_notes)
        columns = config.get("column_name") or [{"column_name": point["name"]}]
        kinds = {
            str(column["column_name"]): _word(column.get("statistic_type_id") or "avg")
            for column in columns
            if not column.get("is_ignored")
        }
        mean = next((name for name, kind in kinds.items() if kind == "avg"), None)
        for start, end in pairwise([first, *sorted(change for change in changes if first < change < last), last]):
            logger, instrument = (dates.in_force(entries, start) for entries in (loggers, instruments))
            gain, shift = _correction(point, config, instrument, load_notes)
            offset, at_end = logger.get("offset_from_utc_hrs"), logger.get("timestamp_is_end_of_period")
            for name in (str(column["column_name"]) for column in columns):
                kind = kinds.get(name, "")
                role = measures if kind == "avg" else _STATISTICS.get(kind) if measures == "speed" else None
                yield Sensor(
                    name,
                    role,
                    height_m,
                    (unit := config.get("measurement_units_id")) and str(unit),
                    utc_offset_h=None if offset is None else float(offset),
                    stamps_at_end=None if at_end is None else _word(at_end) == "true",
                    date_from=None if start == datetime.min else start,
                    date_to=None if end == datetime.max else end,
                    gain=gain,
                    shift=0.0 if gain and role == "speed_sd" else shift,
                    statistic_of=None if kind == "avg" else mean,
                )


class _Dates:
    """Reads the periods of a station's entries. A date with no zone is by the logger's clock."""

    def __init__(self, offset_h: float | None) -> None:
        self.zone = timezone(timedelta(hours=float(offset_h or 0)))

    def _read(self, text: str | None, otherwise: datetime) -> datetime:
        moment = datetime.fromisoformat(text) if text else otherwise
        return moment.astimezone(self.zone).replace(tzinfo=None) if moment.tzinfo else moment

    def start(self, entry: Entry) -> datetime:
        return self._read(entry.get("date_from"), datetime.min)

    def end(self, entry: Entry) -> datetime:
        return self._read(entry.get("date_to"), datetime.max)

    def in_force(self, entries: list[Entry], moment: datetime) -> Entry:
        """Return the entry that began last by then, or else the first."""
        begun = [entry for entry in entries if self.start(entry) <= moment]
        return max(begun, key=self.start) if begun else min(entries, key=self.start, default={})


def _word(value: object) -> str:
    return str(value).strip().lower()


def _height(point: Entry, config: Entry, load_notes: LoadNotes) -> float | None:
    """Return a sensor's height. The point's height is the surveyed one. The logger's is only what was typed into it."""
    height = config.get("height_m") if point.get("height_m") is None else point["height_m"]
    if height is not None and _word(point.get("height_reference_id")) == "sea_floor":
        load_notes.assumed.append(
            f"the height of {point.get('name')} is above the sea floor, and is not used (--height)"
        )
        return None
    return None if height is None else float(height)


def _correction(
    point: Entry, config: Entry, instrument: Entry, load_notes: LoadNotes
) -> tuple[float | None, float | None]:
    """Return the gain and the shift that take the logger's slope and offset out, and put the certificate's in."""
    kind = point.get("measurement_type_id")
    certificates = [c for c in instrument.get("calibration") or [] if c.get("measurement_type_id") in (None, kind)]
    certificates.sort(key=lambda c: str(c.get("date_of_calibration") or ""))
    # One that was made after the sensor came down only checks the earlier one.
    before = [c for c in certificates if str(c.get("date_of_calibration") or "") <= str(instrument.get("date_from"))]
    certificate: Entry = before[-1] if before else next(iter(certificates), {})
    if not (certificate.get("slope") and config.get("slope")):
        return None, None
    gain = float(certificate["slope"]) / float(config["slope"])
    shift = float(certificate.get("offset") or 0) - gain * float(config.get("offset") or 0)
    if (gain, shift) == (1, 0):
        return None, None
    is_speed = _word(kind) == "wind_speed" and config.get("measurement_units_id") in (None, "m/s")
    if is_speed and 1 / _MOST_GAIN < gain < _MOST_GAIN:
        return gain, shift
    load_notes.assumed.append(
        f"warning: the logger's slope and offset for {point.get('name')} are not its certificate's, which is not "
        f"applied: only speeds in m/s are corrected, by a factor of up to {_MOST_GAIN:g}"
    )
    return None, None
