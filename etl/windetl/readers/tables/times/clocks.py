"""Turns clock times into UTC, and works out a series' step and what its stamps mark. Times are seconds since 1970."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import cast
from zoneinfo import available_timezones

import polars as pl

from windetl.durations import DAY_S, LONGEST_MONTH_S, SHORTEST_MONTH_S
from windetl.errors import WindetlError
from windetl.readers.model import SeriesKind

# The step that a monthly series is given.
MONTH_S = LONGEST_MONTH_S
_USUAL_STEPS = (60, 120, 300, 600, 900, 1200, 1800, 3600, 7200, 10800, 21600, 43200, DAY_S)
_OFFSET = re.compile(r"\(?(?:utc|gmt|z)? ?(?:([-+]?) ?(\d\d?)(?::?(\d\d)|[.,](\d+))?)?\)? ?(?:h|hrs?|hours)?", re.I)
# This many equal intervals in a row are another step, and not gaps.
_SUSTAINED = 200


@dataclass(frozen=True)
class Zone:
    """A fixed offset from UTC, or with `offset_s` None the IANA zone `name`."""

    name: str
    offset_s: int | None


def fixed_zone(offset_s: float) -> Zone:
    """Return the zone that is always this far ahead of UTC."""
    hours, minutes = divmod(round(abs(offset_s) / 60), 60)
    return Zone(f"UTC{'-' if offset_s < 0 else '+'}{hours:02}:{minutes:02}" if offset_s else "UTC", round(offset_s))


def find_zone(text: str) -> Zone | None:
    """Read `Europe/Paris`, `UTC`, `UTC-5:00`, `+01:00` or `5.5`."""
    text = text.strip().replace("−", "-")
    if text and (match := _OFFSET.fullmatch(text)):
        hours = float(f"{match[2] or 0}.{match[4] or 0}") + int(match[3] or 0) / 60
        return fixed_zone(3600 * hours * (-1 if match[1] == "-" else 1)) if hours <= 14 else None
    return next((Zone(name, None) for name in available_timezones() if name.lower() == text.lower()), None)


def option_zone(text: str | None) -> Zone | None:
    """Return the zone that `--tz` names."""
    if text is not None and find_zone(text) is None:
        raise WindetlError(
            f"--tz {text} is not a time zone. Give a name such as Europe/Paris, or UTC+01:00.", option="tz"
        )
    return None if text is None else find_zone(text)


def to_utc(local: pl.Series, zone: Zone, *, at_end: bool = False) -> tuple[pl.Series, pl.Series]:
    """Return the earliest and the latest moment at which the clock showed each time: null if it never did."""
    if zone.offset_s is not None:
        return local - zone.offset_s, local - zone.offset_s

    def moments(clock: pl.Series, which: str) -> pl.Series:
        stamps = pl.lit(clock * 1000).cast(pl.Datetime("ms"))
        zoned = stamps.dt.replace_time_zone(zone.name, ambiguous=pl.lit(which), non_existent="null")
        return pl.select(zoned.dt.epoch("s")).to_series()

    earliest, latest = moments(local, "earliest"), moments(local, "latest")
    if at_end and earliest.has_nulls():
        # The last interval before clocks go forward ends at a time that the clock never shows.
        just_before = moments(local - 1, "earliest") + 1
        return earliest.fill_null(just_before), latest.fill_null(just_before)
    return earliest, latest


def resolve_repeated_hour(rows: pl.DataFrame, *, descending: bool) -> pl.DataFrame:
    """Choose between `ts` and `latest` for one series' rows in the hours that clocks go back, by row order.

    Of a time that is there twice the first is the earlier. One that is there once is the later if the clock has
    already stepped back.
    """
    ts = pl.col("ts")
    night = (ts + DAY_S // 2) // (30 * DAY_S)
    copies, copy = pl.len().over(ts), pl.int_range(pl.len()).over(ts)
    stepped_back = (ts.diff() < 0).fill_null(False).cum_max().over(night)
    is_late = pl.when(copies > 1).then(2 * copy >= copies).otherwise(stepped_back)
    rows = rows.reverse() if descending else rows
    return rows.with_columns(ts=pl.when(is_late).then("latest").otherwise(ts)).drop("latest")


def intervals(times: pl.Series) -> pl.Series:
    """Return the intervals between a series' distinct times, in order."""
    gaps = (times if times.is_sorted() else times.sort()).diff().drop_nulls()
    return gaps.filter(gaps > 0)


def usual_step(gaps: pl.Series) -> int | None:
    """Return the commonest interval in seconds, or None where there is none."""
    if gaps.is_empty():
        return None
    if 2 * gaps.is_between(SHORTEST_MONTH_S - 3600, MONTH_S + 3600).sum() > len(gaps):
        return MONTH_S
    step = cast(int, gaps.mode().min())
    if step < _USUAL_STEPS[0] and 2 * (gaps < _USUAL_STEPS[0]).sum() < len(gaps):
        step = gaps.sort()[len(gaps) // 2]
    return next((usual for usual in _USUAL_STEPS if abs(step - usual) <= usual / 20), step)


def other_step(times: pl.Series, step_s: int) -> tuple[int, str] | None:
    """Return another step that a series keeps up for long, and the day on which it starts."""
    times = times.unique().sort()
    runs = times.diff().rle().struct.unnest().with_columns(start=pl.col("len").cum_sum() - pl.col("len"))
    other = runs.filter(pl.col("len") >= _SUSTAINED, (pl.col("value") - step_s).abs() > step_s / 10).sort("value")
    if other.is_empty():
        return None
    return other["value"][0], f"{datetime.fromtimestamp(times[other['start'][0]], UTC):%Y-%m-%d}"


def on_grid(times: pl.Series, step_s: int | None) -> pl.Series:
    """Move stamps that are within a tenth of a step, and five minutes, of the series' grid onto it."""
    if step_s is None or step_s > DAY_S or times.is_empty():
        return times
    phases = times % step_s
    if not (phases != 0).any():
        return times
    reach = min(step_s // 10, 300)
    phase = cast(int, phases.mode().min())
    # A logger that writes a few seconds late keeps the grid of whole minutes.
    phase = 0 if min(phase, step_s - phase) <= min(reach, 59) else round(phase / 60) * 60 if reach >= 30 else phase
    off = (times - phase + step_s // 2) % step_s - step_s // 2
    return times - off * (off.abs() <= reach).cast(pl.Int64)


def usual_stamp(times: pl.Series, step_s: int | None, kind: SeriesKind) -> str:
    """Return what stamps mark where neither the file nor the options say."""
    if kind != "model":
        return "start"
    if step_s in (3600, DAY_S) and (times % step_s == step_s // 2).all():
        return "middle"
    return "instant" if (step_s or 0) < DAY_S else "start"


def interval_starts(times: pl.Series, step_s: int | None, stamp: str) -> pl.Series:
    """Return the start of each mean's interval, or the instant, as a timestamp."""
    if step_s == MONTH_S and stamp != "instant":
        # Whichever day stands for a month, the month is the interval.
        within = times - (DAY_S if stamp == "end" else 0)
        return (within * 1_000_000).cast(pl.Datetime("us")).dt.month_start().dt.truncate("1d")
    shift = {"middle": (step_s or 0) // 2, "end": step_s or 0}.get(stamp, 0)
    return ((times - shift) * 1_000_000).cast(pl.Datetime("us"))


def looks_like_summer_time(times: pl.Series) -> bool:
    """Tell whether the only repeated times are in the small hours of autumn Sundays."""
    if times.is_sorted() and not (times.diff() == 0).any():
        return False
    twice = (times.filter(times.is_duplicated()) * 1000).cast(pl.Datetime("ms"))
    at_change = (twice.dt.weekday() == 7) & (twice.dt.hour() <= 3) & twice.dt.month().is_in([4, 10, 11])
    return not twice.is_empty() and at_change.all()
