"""Reads when each row of a status log starts and ends, as seconds since 1970 in UTC."""

import re

import polars as pl

from windetl.durations import DAY_S
from windetl.errors import WindetlError
from windetl.readers.model import LoadNotes, ReadOptions
from windetl.readers.status.columns import Roles
from windetl.readers.tables.columns.names import spaced
from windetl.readers.tables.layout.preamble import Facts, stated_by_name
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.times.clocks import Zone, fixed_zone, intervals, option_zone, to_utc
from windetl.readers.tables.times.dates import cut_stamps, to_seconds
from windetl.readers.tables.times.events import joined_stamps, order_of_dates

_NO_END = r"(?i)^(-+|n/?a|#n/a|na[nt]|null|none|open|active|ongoing|0|(0000|1899|1900|1970|9999)-.*)$"
_SECONDS_IN = {"s|secs?|seconds?": 1, "min|mins|minutes?": 60, "h|hrs?|hours?": 3600, "d|days?": DAY_S}


def read_times(
    sheet: Sheet, cells: pl.DataFrame, roles: Roles, facts: Facts, options: ReadOptions, load_notes: LoadNotes
) -> pl.DataFrame:
    """Return each row's `start` and `stop`, the `day` in which it starts by the log's clock, and any `problem`."""
    written = {end: joined_stamps(cells, roles[end]) for end in ("start", "stop") if end in roles}
    written = {end: text.set(text.str.contains(_NO_END).fill_null(False), None) for end, text in written.items()}
    cut = {end: cut_stamps(text) for end, text in written.items()}
    order = options.date_order or order_of_dates(sheet.label, (dates for dates, _ in cut.values()), facts.date_order)
    read = {end: to_seconds(dates, clocks, order) for end, (dates, clocks) in cut.items()}
    local, offsets = read["start"]
    stated_by_name(roles["start"][0], facts)
    zone = option_zone(options.tz) or facts.zone
    if options.ignore_offsets:
        offsets = offsets.clear(len(offsets))
    if zone is None and offsets.count() < local.count():
        doubt = facts.doubts.get("tz")
        load_notes.assumed.append(doubt or "the times are in UTC (--tz, which must match that of the SCADA)")
    elif zone is not None:
        load_notes.understood.append(f"zone: {zone.name}")
    zone = zone or fixed_zone(0)
    start = (local - offsets).fill_null(_starts(local, zone))
    frame = pl.DataFrame({"start": start, "day": start - local % DAY_S, "stop": start.clear(len(start))})
    is_unread = pl.lit(False)
    if "stop" in read:
        end, own = read["stop"]
        # An end without an offset is on the clock of its start.
        shift = offsets if options.ignore_offsets else own.fill_null(offsets)
        frame = frame.with_columns(stop=(end - shift).fill_null(_ends(end, zone, start)))
        is_unread = pl.col("stop").is_null() & pl.lit(written["stop"].is_not_null())
    elif "duration" in roles:
        text = cells[roles["duration"][0]]
        frame = frame.with_columns(stop=start + _seconds(sheet, text, start, load_notes))
        is_unread = pl.col("stop").is_null() & pl.lit(~text.str.contains(_NO_END).fill_null(True))
    return frame.with_columns(
        problem=pl.when(pl.col("start").is_null())
        .then(pl.lit("has a start that cannot be read"))
        .when(is_unread)
        .then(pl.lit("has an end that cannot be read"))
        .when(pl.col("stop") < pl.col("start"))
        .then(pl.lit("ends before it starts"))
    )


def is_newest_first(start: pl.Series) -> bool:
    """Tell whether a log runs backwards in time."""
    moves = start.drop_nulls().diff()
    return bool((moves < 0).sum() > 2 * (moves > 0).sum() + 1)


def _moments(local: pl.Series, zone: Zone) -> tuple[pl.Series, pl.Series]:
    """Return the earliest and the latest UTC time that each clock time can mean.

    A time that the clock skips is read an hour on.
    """
    (earliest, latest), hour_on = to_utc(local, zone), to_utc(local + 3600, zone)[0]
    return earliest.fill_null(hour_on), latest.fill_null(hour_on)


def _starts(local: pl.Series, zone: Zone) -> pl.Series:
    """Return the starts in UTC.

    In the hour that repeats, a row is in the second round once the log's clock has stepped back.
    """
    backwards = is_newest_first(local)
    earliest, latest = _moments(local.reverse() if backwards else local, zone)
    rows = pl.DataFrame({"earliest": earliest, "latest": latest})
    is_twice = pl.col("earliest") != pl.col("latest")
    has_stepped_back = ((pl.col("earliest").diff() < 0) & is_twice).fill_null(False).cum_max().over(is_twice.rle_id())
    chosen = rows.select(pl.when(has_stepped_back).then("latest").otherwise("earliest")).to_series()
    return chosen.reverse() if backwards else chosen


def _ends(local: pl.Series, zone: Zone, start: pl.Series) -> pl.Series:
    earliest, latest = _moments(local, zone)
    return earliest.zip_with((earliest >= start).fill_null(True), latest)


def _seconds(sheet: Sheet, text: pl.Series, start: pl.Series, load_notes: LoadNotes) -> pl.Series:
    """Read durations such as 146:17:03, or numbers in the unit that their column names."""
    parts = text.str.extract_groups(r"^(\d+):(\d\d)(?::(\d\d))?").struct.unnest().cast(pl.Int64).get_columns()
    if parts[0].count():
        return 3600 * parts[0] + 60 * parts[1] + parts[2].fill_null(0)
    numbers = sheet.numbers.cast(text)
    words = spaced(f"{text.name} {sheet.layout.notes.get(text.name, '')}")
    unit = next((seconds for names, seconds in _SECONDS_IN.items() if re.search(rf"\b({names})\b", words)), None)
    if unit is None:
        gaps = intervals(start.drop_nulls())
        if (
            gaps.is_empty()
            or (gaps % 60 != 0).any()
            or (numbers > gaps.min()).any()
            or gaps.min() not in (300, 600, 900)
        ):
            raise WindetlError(
                f"does not say what unit {text.name} is in. Put (s), (min) or (h) after its name.", path=sheet.label
            )
        load_notes.assumed.append(f"{text.name} is the seconds stopped in the interval that its stamp starts")
    return (numbers * (unit or 1)).round().cast(pl.Int64, strict=False)
