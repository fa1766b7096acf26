"""Turns a model's time axis into real UTC stamps, and works out its step and what its stamps mark."""

import calendar
import re
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import cftime
import numpy as np
from numpy.typing import NDArray

from windetl.durations import DAY_S, LONGEST_MONTH_S, SHORTEST_MONTH_S
from windetl.readers.model import Sampling
from windetl.readers.zones import ZONE_HOURS

Seconds = NDArray[np.int64]
Stated = Literal["mean", "monthly", "instant", "snapshot"]

# The years 1 to 9800, less the first day, on which climatologies are stamped.
_FIRST_SECOND, _LAST_SECOND = -6.2135e10, 2.47e11
_EPOCH = "seconds since 1970-01-01"
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_CALENDAR_NAMES = {"365_day": "noleap", "no_leap": "noleap", "365": "noleap", "366_day": "all_leap", "360": "360_day"}
_ORIGIN = re.compile(
    r"(?P<year>-?\d{1,4})(?:[-/]?(?P<month>\d\d?)(?:[-/]?(?P<day>\d\d?))?)?"
    r"(?:[t_ ]\s*(?P<hour>\d\d?)(?::?(?P<minute>\d\d?)(?::?(?P<second>\d\d?)(?:\.\d*)?)?)?)?"
    r"\s*\(?(?P<zone>[a-z]+)?\s*(?:(?P<sign>[-+]?)(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)?\)?"
)
_UNIT_SECONDS = {"d": DAY_S, "h": 3600, "mi": 60, "s": 1, "millis": 1e-3, "micros": 1e-6, "nanos": 1e-9}


@dataclass(frozen=True, eq=False)
class Clock:
    """A time axis in seconds since 1970 of its own calendar, with its intervals where the file gives them.

    `stated` is what the file says of its values. `snapshot` is what converted GRIB says even of daily means.
    """

    seconds: Seconds
    calendar: str = "standard"
    bounds: Seconds | None = None
    stated: Stated | None = None


@dataclass(frozen=True, eq=False)
class Timing:
    """Real stamps in seconds since 1970, each the start of its interval or the instant."""

    ts: Seconds
    step_s: int | None
    sampling: Sampling
    meaning: str
    is_assumed: bool


def calendar_name(text: str) -> str:
    """Return the CF name of a calendar."""
    name = text.strip().lower() or "standard"
    return _CALENDAR_NAMES.get(name, name)


def is_real(name: str) -> bool:
    """Tell whether a calendar's dates are those of the real one."""
    return name in _REAL_CALENDARS


def unit_seconds(unit: str) -> float:
    """Return the length of a unit of time, such as `hours`."""
    for start, length in sorted(_UNIT_SECONDS.items(), key=lambda item: -len(item[0])):
        if unit.strip().lower().startswith(start):
            return length
    raise ValueError(f"{unit!r} is not a unit of time")


def decode(values: NDArray[Any], units: str, name: str) -> Seconds:
    """Return the numbers of a CF time variable as seconds since 1970 in the calendar called `name`."""
    if values.dtype.kind == "f" and not (np.abs(values) < 9e18).all():
        raise ValueError("some times are missing")
    numbers = values.astype(np.float64)
    if "%Y%m%d" in units:
        days = [cftime.datetime(n // 10000, n // 100 % 100, n % 100, calendar=name) for n in map(int, numbers.flat)]
        return _to_seconds(days, name).reshape(values.shape) + np.rint(numbers % 1 * 1440).astype(np.int64) * 60
    unit, origin = re.split(r"\s+since\s+", units.strip(), maxsplit=1, flags=re.IGNORECASE)
    start, offset_s = _origin(origin, name)
    if unit.lower().startswith(("month", "year")):
        months = np.floor(numbers * (12 if unit.lower().startswith("year") else 1) + 1e-3).astype(int) + start.month - 1
        firsts = [cftime.datetime(start.year + n // 12, n % 12 + 1, 1, calendar=name) for n in months.flat]
        return _to_seconds(firsts, name).reshape(values.shape)
    length = unit_seconds(unit)
    seconds = numbers * length + float(cftime.date2num(start, _EPOCH, name)) - offset_s
    # Fractions of a day, above all in single precision, miss the round time that they stand for.
    error = float(np.spacing(np.abs(values).max(initial=0))) * length if values.dtype.kind == "f" else 0
    quantum = next((q for q in (1, 60, 600, 1800) if q > error and (q > 1 or length < 3600)), 3600)
    if not ((seconds > _FIRST_SECOND) & (seconds < _LAST_SECOND)).all():
        raise ValueError("they are missing, or no real dates, as in a climatology")
    return np.asarray(np.rint(seconds / quantum).astype(np.int64) * quantum)


def _origin(text: str, name: str) -> tuple[Any, int]:
    """Return the date that times are counted from, and its offset. cftime passes over what it cannot match."""
    match = _ORIGIN.fullmatch(text.strip().lower())
    if not match or (match["zone"] or "z") not in ZONE_HOURS or int(match["hours"] or 0) > 14:
        raise ValueError(f"{text!r} is not a date with an offset from UTC. Write it as 2020-01-31 06:00:00 +01:00")
    year, month, day = (int(match[part] or 1) for part in ("year", "month", "day"))
    hour, minute, second, hours, minutes = (
        int(match[part] or 0) for part in ("hour", "minute", "second", "hours", "minutes")
    )
    offset_s = (3600 * hours + 60 * minutes) * (-1 if match["sign"] == "-" else 1)
    start = cftime.num2date(0, f"seconds since {year:04}-{month}-{day} {hour}:{minute}:{second}", name)
    return start, offset_s or 3600 * ZONE_HOURS[match["zone"] or "z"]


def usual_step(seconds: Seconds) -> int | None:
    """Return the commonest interval between stamps, or None for a single stamp."""
    steps, counts = np.unique(np.diff(np.unique(seconds)), return_counts=True)
    return int(steps[counts.argmax()]) if len(steps) else None


def resolve(clock: Clock, step_s: int | None, stamp: str | None) -> Timing:
    """Decide what the stamps mark, from `--stamp`, else from the file, else from where they fall."""
    seconds, bounds = clock.seconds, clock.bounds
    width = 0 if bounds is None or clock.stated == "instant" else int(np.median(bounds[:, 1] - bounds[:, 0]))
    if width and (step_s is None or 27 * DAY_S <= width <= LONGEST_MONTH_S):
        step_s = LONGEST_MONTH_S if 27 * DAY_S <= width <= LONGEST_MONTH_S else width
    if clock.stated == "monthly" and (step_s is None or step_s > LONGEST_MONTH_S):
        step_s = LONGEST_MONTH_S
    step = step_s or 0
    is_monthly = SHORTEST_MONTH_S <= step <= LONGEST_MONTH_S
    is_snapshot = (
        clock.stated == "snapshot" and not width and not is_monthly and (step < DAY_S or (seconds % DAY_S).any())
    )
    is_assumed = stamp is None and not width and clock.stated != "instant" and not is_snapshot
    if stamp == "instant" or (stamp is None and (clock.stated == "instant" or is_snapshot)):
        return Timing(_real(seconds, clock.calendar), step_s, "instant", "instants", False)
    if is_monthly:
        inside = bounds.sum(axis=1) // 2 if bounds is not None and width else seconds - (stamp == "end")
        return Timing(_month_starts(inside, clock.calendar), LONGEST_MONTH_S, "mean", "monthly means", is_assumed)
    if stamp is None and bounds is not None and width:
        # Tools that average hourly values to days give the first and the last hour as the bounds.
        starts = bounds[:, 0] // DAY_S * DAY_S if step == DAY_S and width < DAY_S else bounds[:, 0]
        return Timing(
            _real(starts, clock.calendar), step_s, "mean", "means over the file's own intervals", clock.stated is None
        )
    if stamp is None and step >= DAY_S:
        meaning = "daily means" if step == DAY_S else "means stamped at the start of their interval"
        return Timing(_real(seconds // DAY_S * DAY_S, clock.calendar), step_s, "mean", meaning, True)
    if stamp is None:
        is_centred = step > 0 and bool((seconds % step == step // 2).all())
        if is_centred and (clock.stated == "mean" or (step >= 3600 and (seconds % 3600 == 1800).all())):
            stamp = "middle"
        elif clock.stated == "mean":
            stamp = "start"
        else:
            return Timing(_real(seconds, clock.calendar), step_s, "instant", "instants", True)
    starts = seconds - {"start": 0, "middle": step // 2, "end": step}[stamp]
    meaning = f"means stamped at the {stamp} of their interval"
    return Timing(_real(starts, clock.calendar), step_s, "mean", meaning, is_assumed)


def _to_seconds(dates: list[Any], name: str) -> Seconds:
    return np.asarray(cftime.date2num(dates, _EPOCH, name), dtype=np.int64)


def _month_starts(seconds: Seconds, name: str) -> Seconds:
    months = [(day.year - 1970) * 12 + day.month - 1 for day in cftime.num2date(seconds, _EPOCH, name)]
    return np.array(months, "datetime64[M]").astype("datetime64[s]").astype(np.int64)


def _real(seconds: Seconds, name: str) -> Seconds:
    """Give each time of a model calendar a real one, in the same order, and none twice."""
    if is_real(name):
        return seconds
    days, which = np.unique(seconds // DAY_S, return_inverse=True)
    placed = np.array([_real_day(d.year, d.month, d.day, name) for d in cftime.num2date(days * DAY_S, _EPOCH, name)])
    return np.asarray(placed[which, 0] + seconds % DAY_S // placed[which, 1], dtype=np.int64)


def _real_day(year: int, month: int, day: int, name: str) -> tuple[int, int]:
    """Return the real second at which a model's day starts, and how many model days share that real day.

    Dates are kept where they can be. The first 90 days of a 360-day year fill the first 90 real days, which makes room
    for 30 February. A 29 February that the real year lacks shares the 28th, each running at twice the pace.
    """

    def start(month: int, day: int) -> int:
        return (date(year, month, day) - date(1970, 1, 1)).days * DAY_S

    if name == "360_day" and month <= 3:
        return start(1, 1) + (30 * (month - 1) + day - 1) * DAY_S, 1
    if month == 2 and day >= 28 and not calendar.isleap(year) and cftime.is_leap_year(year, name):
        return start(2, 28) + (day - 28) * DAY_S // 2, 2
    return start(month, day), 1
