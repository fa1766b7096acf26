"""Reads a table of SCADA records or of a reanalysis point into series."""

from pathlib import Path

import numpy as np
import polars as pl

from windetl.errors import WindetlError
from windetl.readers.columns import Column, recognise
from windetl.readers.model import Account, ReadOptions, Reject, SeriesSpec, TimeSeries
from windetl.readers.table import LINE, Table, read_table
from windetl.readers.times import parse_times, to_interval_start, usual_step
from windetl.readers.units import convert

_QUANTITY = {
    "speed": "speed_ms",
    "direction": "direction_deg",
    "power": "power_kw",
    "temperature": "temperature_c",
    "pressure": "pressure_hpa",
}
_MAX_REJECTED_SHARE = 0.05


def read_scada(path: Path, options: ReadOptions) -> TimeSeries:
    """Read turbine records: one turbine, or several told apart by a column."""
    table, columns, stamps, account = _open(path, options)
    first = {column.role: column for column in reversed(columns)}
    for role in ("speed", "power"):
        if role not in first:
            raise table.error(f"has no {role} column that windetl knows. Name it with --map {role}=COLUMN.")
    frame = pl.DataFrame(
        {"ts": stamps} | {q: convert(table, first[r], options, account) for r, q in _QUANTITY.items() if r in first}
    )
    if "turbine" in first and options.turbine is None:
        frame = frame.with_columns(turbine=table.cells[first["turbine"].name].str.strip_chars().fill_null(path.stem))
    else:
        frame = frame.with_columns(turbine=pl.lit(options.turbine or path.stem))
    series: list[SeriesSpec] = []
    batches = []
    for (turbine,), rows in sorted(frame.partition_by("turbine", as_dict=True, include_key=False).items()):
        step_s = usual_step(rows["ts"])
        starts, sampling = to_interval_start(rows["ts"], step_s, "turbine", options, account)
        batches.append(
            rows.with_columns(ts=starts, series_index=len(series)).sort("ts", maintain_order=True).to_arrow()
        )
        series.append(
            SeriesSpec(
                "turbine",
                sampling,
                step_s,
                turbine,
                options.lat,
                options.lon,
                options.height,
                rated_kw=options.rated_kw,
            )
        )
    return TimeSeries(series, batches, account)


def read_mast(path: Path, options: ReadOptions) -> TimeSeries:
    """Read a mast: one series a speed column, with the nearest vane, thermometer and barometer."""
    table, columns, stamps, account = _open(path, options)
    step_s = usual_step(stamps)
    starts, sampling = to_interval_start(stamps, step_s, "mast", options, account)
    series: list[SeriesSpec] = []
    batches = []
    for speed in (c for c in columns if c.role == "speed"):
        chosen, attributes = [speed], {}
        for role in ("direction", "temperature", "pressure"):
            if found := [c for c in columns if c.role == role]:
                chosen.append(min(found, key=lambda c: abs((c.height_m or 0) - (speed.height_m or 0))))
                attributes[f"{role}_column"] = chosen[-1].name
                if role == "direction" and chosen[-1].height_m is not None:
                    attributes["vane_height_m"] = f"{chosen[-1].height_m:g}"
        frame = pl.DataFrame({"ts": starts} | {_QUANTITY[c.role]: convert(table, c, options, account) for c in chosen})
        batches.append(frame.with_columns(series_index=len(series)).sort("ts", maintain_order=True).to_arrow())
        height = speed.height_m or options.height
        series.append(
            SeriesSpec("mast", sampling, step_s, speed.name, options.lat, options.lon, height, attributes=attributes)
        )
    if not series:
        raise table.error("has no wind speed. Name a column with --map speed=COLUMN.")
    return TimeSeries(series, batches, account)


def read_point(path: Path, options: ReadOptions) -> TimeSeries:
    """Read a model's time series at one node: one series for each height or pressure level with wind."""
    table, columns, stamps, account = _open(path, options)
    step_s = usual_step(stamps)
    starts, sampling = to_interval_start(stamps, step_s, "model", options, account)
    surface = {
        _QUANTITY[role]: convert(table, found[0], options, account)
        for role in ("temperature", "pressure")
        if (found := [c for c in columns if c.role == role and c.level_hpa is None])
    }
    series: list[SeriesSpec] = []
    batches = []
    for height_m, level_hpa in dict.fromkeys((c.height_m, c.level_hpa) for c in columns):
        here = {c.role: c for c in reversed(columns) if (c.height_m, c.level_hpa) == (height_m, level_hpa)}
        wind = _wind(table, here, options, account)
        if not wind:
            continue
        frame = pl.DataFrame({"ts": starts} | wind | (surface if level_hpa is None else {}))
        batches.append(frame.with_columns(series_index=len(series)).sort("ts", maintain_order=True).to_arrow())
        height = options.height if height_m is None and level_hpa is None else height_m
        series.append(SeriesSpec("model", sampling, step_s, options.node, options.lat, options.lon, height, level_hpa))
    if not series:
        raise table.error("has no wind speed, nor u and v at one height. Name a column with --map speed=COLUMN.")
    return TimeSeries(series, batches, account)


def _wind(table: Table, here: dict[str, Column], options: ReadOptions, account: Account) -> dict[str, pl.Series]:
    wind = {}
    if "u" in here and "v" in here:
        u, v = (convert(table, here[role], options, account).to_numpy() for role in "uv")
        wind["speed_ms"] = pl.Series(np.hypot(u, v), nan_to_null=True)
        wind["direction_deg"] = pl.Series(np.degrees(np.arctan2(-u, -v)) % 360, nan_to_null=True)
    elif "speed" in here:
        wind = {_QUANTITY[r]: convert(table, here[r], options, account) for r in ("speed", "direction") if r in here}
    return wind


def _open(path: Path, options: ReadOptions) -> tuple[Table, list[Column], pl.Series, Account]:
    """Read a table and its stamps, and set aside the rows whose stamp cannot be read."""
    table = read_table(path)
    account = Account(rows_read=table.cells.height)
    columns = recognise(table, options)
    time = next((column.name for column in columns if column.role == "time"), None)
    if time is None:
        raise table.error("has no time column that windetl knows. Name it with --map time=COLUMN.")
    stamps = parse_times(table, time, options, account)
    unread = table.cells.filter(stamps.is_null()).select(LINE, time).rows()
    if len(unread) > _MAX_REJECTED_SHARE * account.rows_read:
        line, text = unread[0]
        raise WindetlError(f"{path}: {len(unread):,} stamps cannot be read, the first in line {line}: {text!r}.")
    account.rejects = [Reject(line, "the stamp cannot be read", text) for line, text in unread]
    return Table(path, table.cells.filter(stamps.is_not_null())), columns, stamps.drop_nulls(), account
