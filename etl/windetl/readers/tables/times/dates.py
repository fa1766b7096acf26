"""Reads dates and clock times in any usual spelling.

A stamp is cut into its date and its clock time. A file has few distinct ones of each, so each is parsed once.
"""

import re
from collections.abc import Callable, Collection
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise

import polars as pl

from windetl.durations import DAY_S
from windetl.readers.tables.columns.names import plain
from windetl.readers.zones import ZONE_HOURS

ORDERS = ("dmy", "mdy", "ymd")
# The latest year that two digits stand for, where nothing else settles their century.
LAST_YEAR = 2059

_MONTHS = (
    "jan|ene|gen",
    "feb|fev",
    "mar|mrz|maer|mrt",
    "apr|avr|abr",
    "may|mai|mag|mei|maj",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "sep|set",
    "oct|okt|ott|out",
    "nov",
    "dec|dez|dic",
)
_CLOCK = re.compile(
    r"(\d\d?)(?:[:.h](\d\d?)(?:[:.](\d\d?)(?:[.,:]\d+)?)?)? ?(?:([ap])\.? ?m\.?|h|uhr)? ?"
    r"([a-z]{1,4})? ?(?:([-+])(\d\d?)(?::?(\d\d))?)?(?: ?(?:utc|\[.*\]|\(.*\)))?"
)
# Spellings with no colon, and what makes them ISO.
_COMPACT = (
    (r"^((?:19|20)\d\d)(\d\d)(\d\d)[T _:]?(\d\d):?(\d\d):?(\d\d)(Z|[-+][\d:]+)?$", "${1}-${2}-${3} ${4}:${5}:${6}${7}"),
    (r"^((?:19|20)\d\d)(\d\d)(\d\d)[T _:]?(\d\d):?(\d\d)(Z|[-+][\d:]+)?$", "${1}-${2}-${3} ${4}:${5}${6}"),
    (r"^((?:19|20)\d\d)(\d\d)(\d\d)[T _:]?(\d\d)Z?$", "${1}-${2}-${3} ${4}:00"),
    (r"^(\d+[-/.]\w+[-/.]\d+)[T _]+(\d\d?)[-.h_](\d\d)[-._](\d\d)$", "${1} ${2}:${3}:${4}"),
    (r"^(\d+[-/.]\w+[-/.]\d+)[T _]+(\d\d?)[-.h_]?(\d\d)$", "${1} ${2}:${3}"),
    (r"^(\d+[-/.]\w+[-/.]\d+)[T _]+(\d\d?)h?( ?[AaPp][Mm]|Z)?$", "${1} ${2}:00${3}"),
)
_EPOCH = date(1970, 1, 1)
_EXCEL_DAYS_TO_EPOCH = 25569


def cut_stamps(cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Return the date and the clock time of each stamp, as text. A stamp with no clock time has ""."""
    if cells.dtype != pl.String:
        cells = cells.cast(pl.String)
    if cells.str.contains(r"^\d{4}-\d\d-\d\d[ T]\d\d:").all():
        return cells.str.head(10), cells.str.slice(11)
    cells = cells.str.strip_chars(" \t\xa0'")
    if not cells.str.contains(r"\D\d\d?:\d\d").all() or cells.head(100).str.contains(r"^\d{8}").any():
        cells = _from_numbers(cells)
        for pattern, iso in _COMPACT:
            if cells.str.contains(pattern).any():
                cells = cells.str.replace(pattern, iso)
    clocks = cells.str.extract(r"(?:^|\D)(\d\d?:\d.*)$").fill_null("")
    return cells.str.head(cells.str.len_chars() - clocks.str.len_chars()), clocks


def is_unix(cells: pl.Series) -> bool:
    """Tell whether stamps are counted from 1970, which is in UTC."""
    return bool(pl.select(_unix_seconds(cells.cast(pl.String).str.strip_chars()).count()).item())


def _number(cells: pl.Series) -> pl.Expr:
    return pl.lit(cells.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False))


def _unix_seconds(cells: pl.Series) -> pl.Expr:
    number = _number(cells)
    is_compact = pl.lit(cells).str.contains(r"^(19[4-9]|20\d)\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d([0-5]\d){0,2}$")
    return (
        pl.when(number.is_between(1e8, 4e9) & ~is_compact)
        .then(number)
        .when(number.is_between(4e11, 4e12))
        .then(number / 1e3)
        .when(number.is_between(4e17, 4e18))
        .then(number / 1e9)
    )


def _from_numbers(cells: pl.Series) -> pl.Series:
    """Spell out Excel's serial days, and seconds or milliseconds since 1970."""
    number = _number(cells)
    is_serial = number.is_between(10_000, 80_000)
    seconds = pl.when(is_serial).then((number - _EXCEL_DAYS_TO_EPOCH) * DAY_S).otherwise(_unix_seconds(cells))
    spelled = (seconds.round().cast(pl.Int64) * 1000).cast(pl.Datetime("ms")).dt.to_string("%F %T")
    return pl.select(spelled.fill_null(pl.lit(cells))).to_series()


def to_seconds(
    dates: pl.Series, clocks: pl.Series, order: str | None, last_year: int = LAST_YEAR
) -> tuple[pl.Series, pl.Series]:
    """Return the clock's seconds since 1970, and its offset from UTC where stated. Unreadable stamps are null."""
    distinct = clocks.unique()
    if len(distinct) > DAY_S:
        clocks = clocks.str.replace(r"(:\d\d:\d\d)[.,]\d+", "${1}")
        distinct = clocks.unique()
    spelled = dates.unique()
    if spelled.str.contains(r"^(19|20)\d\d-\d\d-\d\d$").all():
        days = dates.str.to_date("%Y-%m-%d", strict=False).cast(pl.Int64)
    else:
        days = _mapped(
            dates, spelled, lambda text: (day - _EPOCH).days if (day := read_date(text, order, last_year)) else None
        )
    seconds = _mapped(clocks, distinct, lambda text: read_clock(text)[0])
    return days * DAY_S + seconds, _mapped(clocks, distinct, lambda text: read_clock(text)[1])


def _mapped(texts: pl.Series, distinct: pl.Series, read: Callable[[str], int | None]) -> pl.Series:
    distinct = distinct.drop_nulls()
    values = pl.Series([read(text) for text in distinct.to_list()], dtype=pl.Int64)
    if not values.count():
        return pl.repeat(None, len(texts), dtype=pl.Int64, eager=True)
    return texts.replace_strict(distinct, values, default=None, return_dtype=pl.Int64)


@lru_cache(maxsize=4096)
def read_clock(text: str) -> tuple[int | None, int | None]:
    """Return the seconds since midnight, which 24:00 ends, and the offset from UTC in seconds if there is one."""
    if not text:
        return 0, None
    match = _CLOCK.fullmatch(plain(text).lower().strip())
    if not match:
        return None, None
    hour, minute, second = (int(part or 0) for part in match.group(1, 2, 3))
    half, zone, sign = match.group(4, 5, 6)
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    seconds = 3600 * hour + 60 * minute + second
    if minute > 59 or second > 60 or seconds > DAY_S or (zone and zone not in ZONE_HOURS) or int(match[7] or 0) > 14:
        return None, None
    if sign:
        return seconds, int(f"{sign}1") * (3600 * int(match[7]) + 60 * int(match[8] or 0))
    return seconds, 3600 * ZONE_HOURS[zone] if zone else None


def read_date(text: str, order: str | None, last_year: int = LAST_YEAR) -> date | None:
    """Return a date. `order` matters only where the spelling leaves it open, and `last_year` for a two-digit year."""
    try:
        if len(text) == 10 and text[4] == text[7] == "-":
            day = date.fromisoformat(text)
        elif (fields := _fields(text)) is None:
            return None
        else:
            numbers, fixed = fields
            if fixed == "yj":
                return date(numbers[0], 1, 1) + timedelta(numbers[1] - 1) if 0 < numbers[1] <= 366 else None
            if (order := fixed or order) is None or (order == "ymd" and numbers[2] > 31):
                return None
            year, month, day_of_month = (numbers[order.index(letter)] for letter in "ymd")
            day = date(year if year > 99 else last_year - (last_year - year) % 100, month, day_of_month)
    except (ValueError, OverflowError):
        return None
    return day if 1800 <= day.year <= 2300 else None


def is_open(text: str) -> bool:
    """Tell whether a date's spelling leaves the order of its day, month and year open."""
    return not text[:4].isdigit() and (fields := _fields(text)) is not None and fields[1] is None


def _fields(text: str) -> tuple[list[int], str | None] | None:
    """Return a date's numbers, and their order where the spelling fixes it."""
    text = plain(text).lower()
    digits = re.findall(r"\d+", text)
    words = re.findall(r"[a-z]{3,}", text)
    months = [n for word in words for n, names in enumerate(_MONTHS, 1) if re.match(names, word)]
    if len(digits) == 1 and not words and re.fullmatch(r"(19|20)\d\d(\d\d){1,2}", digits[0]):
        digits = re.findall(r"^\d{4}|\d\d", digits[0])
    if not digits or max(map(len, digits)) > 4 or len(words) > 2 or len(text) > 40:
        return None
    numbers, year_first = [int(part) for part in digits], len(digits[0]) == 4
    if months and len(digits) == 2:
        return [numbers[0], months[-1], numbers[1]], "ymd" if year_first else "dmy"
    if months and len(digits) == 1 and year_first:
        return [numbers[0], months[-1], 1], "ymd"
    if len(digits) == 3:
        return numbers, "ymd" if year_first else None
    if len(digits) == 2 and not words and re.search(r"\d[-/]\d", text):
        if year_first:
            return (numbers, "yj") if len(digits[1]) == 3 else ([*numbers, 1], "ymd")
        return ([1, *numbers], "dmy") if len(digits[1]) == 4 else None
    return None


def fitting_orders(texts: Collection[str], *, has_clock: bool, is_series: bool = True) -> list[str]:
    """Return the orders that fit all of a file's open dates. More than one means that the file cannot tell.

    An order fits if no other reads more of the dates. Among those, a series picks one whose days follow each other.
    """
    read = {order: {text: day for text in texts if (day := read_date(text, order))} for order in ORDERS}
    most = max(map(len, read.values()))
    # One mistyped date must not turn all the others round.
    slack = 1 if is_series and most > 3 else 0
    orders = [order for order in ORDERS if len(read[order]) >= max(1, most - slack)]
    if is_series and len(orders) > 1:
        breaks = {order: _breaks(sorted(set(read[order].values())), has_clock) for order in orders}
        fewest = min(breaks.values())
        orders = [order for order in orders if breaks[order] <= 3 * fewest]
        whole = [order for order in orders if len(read[order]) == most]
        if whole and min(breaks[order] for order in whole) == fewest:
            orders = whole
    return orders[:1] if all(read[order] == read[orders[0]] for order in orders) else orders


def _breaks(days: list[date], has_clock: bool) -> int:
    gaps = [(later - earlier).days for earlier, later in pairwise(days)]
    daily = sum(gap != 1 for gap in gaps)
    return daily if has_clock else min(daily, sum(not 28 <= gap <= 31 for gap in gaps))
