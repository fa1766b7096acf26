"""Reads the IEA Wind Task 43 WRA data model: a station's position and clock, and what each logger column is."""

import json
import re
from dataclasses import asdict
from typing import Any

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.model import Account, Rows, Sensor
from windetl.readers.tables.container.members import Member
from windetl.readers.tables.layout.preamble import Facts, set_position
from windetl.readers.tables.text.decoding import Text
from windetl.readers.tables.times.clocks import fixed_zone

_MEASURES = {
    "wind_speed": "speed",
    "wind_direction": "direction",
    "air_temperature": "temperature",
    "air_pressure": "pressure",
}
_SCHEMA = dict.fromkeys(("asset", "measures", "unit"), pl.String) | {"stamps_at_end": pl.Boolean}


def is_json(member: Member) -> bool:
    """Tell whether a file starts as a JSON object does."""
    return member.form == "text" and re.match(rb"\s*\{", next(Text(member).blocks(1), b"")) is not None


def read_metadata(member: Member) -> Rows:
    """Return one row for each logger column."""
    account = Account()
    try:
        stations = json.loads(Text(member).whole())["measurement_location"]
        sensors = [sensor for station in stations for sensor in _station(station, account)]
    except json.JSONDecodeError as error:
        raise WindetlError(f"is cut short, or is not JSON, at line {error.lineno}.", path=member.label) from error
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise WindetlError(
            "is JSON, but not IEA Task 43 metadata with a measurement_location and its points.", path=member.label
        ) from error
    if not sensors:
        raise WindetlError("lists no measurement_location.", path=member.label)
    names = [sensor.asset.lower() for sensor in sensors if sensor.asset and sensor.measures == "speed"]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise WindetlError(
            f"describes the column {twice} twice. Give each station a file and a site.", path=member.label
        )
    account.rows_read = len(sensors)
    schema = dict.fromkeys(asdict(sensors[0]), pl.Float64) | _SCHEMA
    return Rows(pl.DataFrame([asdict(s) for s in sensors], schema).to_arrow(), account, "stored_mast_sensors")


def _station(station: dict[str, Any], account: Account) -> list[Sensor]:
    place = Facts()
    if station.get("latitude_ddeg") is not None and station.get("longitude_ddeg") is not None:
        set_position(place, float(station["latitude_ddeg"]), float(station["longitude_ddeg"]))
    account.assumed += place.doubts.values()
    loggers = station.get("logger_main_config") or []
    offset_h, at_end = (_agreed(loggers, key, account) for key in ("offset_from_utc_hrs", "timestamp_is_end_of_period"))
    common: dict[str, Any] = {"lat": place.lat, "lon": place.lon}
    common["utc_offset_h"] = None if offset_h is None else float(offset_h)
    common["stamps_at_end"] = None if at_end is None else str(at_end).lower() == "true"
    sensors: dict[str, Sensor] = {}
    for point in station.get("measurement_point") or []:
        measures = _MEASURES.get(str(point.get("measurement_type_id")).strip().lower())
        height_m = None if point.get("height_m") is None else float(point["height_m"])
        configs = point.get("logger_measurement_config") or []
        columns = [(config, column) for config in configs for column in config.get("column_name") or []]
        for config, column in columns or [({}, {"column_name": point["name"]})]:
            is_mean = str(column.get("statistic_type_id") or "avg").strip().lower() == "avg" and not column.get(
                "is_ignored"
            )
            name, unit = str(column["column_name"]), config.get("measurement_units_id")
            sensors[name] = Sensor(name, measures if is_mean else None, height_m, unit and str(unit), **common)
    heights = sorted({s.height_m for s in sensors.values() if s.measures == "speed" and s.height_m}, reverse=True)
    account.understood.append(
        f"IEA Task 43 metadata of {station.get('name') or 'a station'}: {len(sensors)} columns"
        + (f", speeds at {', '.join(f'{height:g}' for height in heights)} m" if heights else "")
        + (f", position {place.lat:g}, {place.lon:g}" if place.lat is not None else "")
    )
    clock = [f"--tz {fixed_zone(3600 * common['utc_offset_h']).name}"] if common["utc_offset_h"] else []
    if clock := clock + (["--stamp end"] if common["stamps_at_end"] else []):
        account.assumed.append(
            f"the logger's clock applies to files loaded from now on; load earlier ones again with {' '.join(clock)}"
        )
    return list(sensors.values()) or [Sensor(None, **common)]


def _agreed(loggers: list[dict[str, Any]], key: str, account: Account) -> Any:
    """Return a setting on which all of a station's logger configurations agree."""
    values = {logger[key] for logger in loggers if logger.get(key) is not None}
    if len(values) > 1:
        account.assumed.append(f"{key} changes over time, so it is not used (load each period with --tz or --stamp)")
    return values.pop() if len(values) == 1 else None
