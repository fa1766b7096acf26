"""Reads the periods that an analyst excluded: start, stop, sensor and reason."""

import re
from pathlib import Path

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.model import LoadNotes, ReadOptions, Rows
from windetl.readers.tables.columns.names import spaced
from windetl.readers.tables.layout.table import LINE, Table, read_first
from windetl.readers.tables.times.clocks import fixed_zone, option_zone, to_utc
from windetl.readers.tables.times.dates import cut_stamps, to_seconds
from windetl.readers.tables.times.events import joined_stamps, order_of_dates

_WHEN = r"(?:(?:date|time|stamp|timestamp|datetime|datum|zeit|ts|utc|fecha|de) ?)*"
_NAMES = {
    "start": rf"{_WHEN}(start|from|begin|beginn|von|debut|inicio|desde) ?{_WHEN}",
    "stop": rf"{_WHEN}(stop|end|to|until|finish|ende|bis|fin|hasta) ?{_WHEN}",
    "sensor": r"(sensors?|(wind )?turbine|wtg|asset|channel|(data )?column|signal|capteur|measurement)( ?(name|id))?",
    "reason": r"reasons?|flag( name)?|cause|comments?|notes?|description|remarks?|grund|raison|motivo",
}
_EVERY_SENSOR = ["all", "*", "all sensors", "all turbines", "alle", "tous", "todos"]


def read_exclusions(path: Path, options: ReadOptions) -> Rows:
    """Read one period a row. A blank sensor or `All` means every sensor, and a blank stop means no end."""
    return read_first(path, lambda table: _read(table, options))


def _read(table: Table, options: ReadOptions) -> Rows:
    found = {role: [n for n in table.names if re.fullmatch(text, spaced(n))] for role, text in _NAMES.items()}
    if not found["start"] or not found["stop"]:
        raise table.error("is not a table of exclusions: it needs a start and a stop, and may have sensor and reason.")
    load_notes = LoadNotes(
        table.cells.height, [f"{role}: {' + '.join(names)}" for role, names in found.items() if names]
    )
    load_notes.assumed += table.remarks
    written = {end: joined_stamps(table.cells, found[end]) for end in ("start", "stop")}
    cut = {end: cut_stamps(cells) for end, cells in written.items()}
    order = options.date_order or order_of_dates(str(table.path), (dates for dates, _ in cut.values()))
    zone = option_zone(options.tz) or fixed_zone(0)
    seconds = {}
    for end, (dates, clocks) in cut.items():
        local, offsets = to_seconds(dates, clocks, order)
        if options.tz is None and offsets.count() < local.count():
            load_notes.assumed.append("the times are in UTC (--tz, which must match that of the data)")
        # In the hour that repeats the wider period is taken; a time that the clock skips is read an hour on.
        moment, hour_on = (to_utc(local + late, zone)[end == "stop"] for late in (0, 3600))
        seconds[end] = (local - offsets).fill_null(moment).fill_null(hour_on)
        is_unread = seconds[end].is_null() & (written[end].is_not_null() | (end == "start"))
        _refuse(table, is_unread, written[end], f"a {end} that cannot be read")
    _refuse(table, seconds["stop"] < seconds["start"], written["stop"], "a stop before its start")
    if (cut["stop"][1] == "").filter(written["stop"].is_not_null()).any():
        load_notes.assumed.append("a stop with no time of day is 00:00, so that day itself is not excluded")
    if (seconds["stop"] == seconds["start"]).any():
        load_notes.assumed.append("a period whose stop equals its start excludes nothing: stops are exclusive")
    frame = pl.DataFrame({f"{end}_ts": (s * 1_000_000).cast(pl.Datetime("us")) for end, s in seconds.items()})
    if found["sensor"]:
        sensors = table.cells[found["sensor"][0]]
        frame = frame.with_columns(sensor=sensors.set(sensors.str.to_lowercase().is_in(_EVERY_SENSOR), None))
    else:
        load_notes.assumed.append("each period applies to every sensor, as no column is called sensor")
    if found["reason"]:
        frame = frame.with_columns(reason=table.cells[found["reason"][0]])
    return Rows(frame.to_arrow(), load_notes)


def _refuse(table: Table, is_faulty: pl.Series, cells: pl.Series, fault: str) -> None:
    """Refuse the file at its first faulty row.

    A period that is dropped would let bad data through, so one faulty row fails the load.
    """
    if is_faulty.any():
        line, text = table.cells[LINE].filter(is_faulty)[0], cells.filter(is_faulty)[0]
        raise WindetlError(f"line {line} has {fault}: {text or ''!r}.", path=table.path)
