"""Finds the columns that hold a table's time, and reads them as the clock showed it."""

import re
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import pairwise

import polars as pl

from windetl.durations import DAY_S
from windetl.errors import WindetlError
from windetl.readers.tables.columns.names import Column, describe, spaced
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.times.dates import ORDERS, cut_stamps, fitting_orders, is_open, read_date, to_seconds

PARTS = ("year", "month", "day", "day_of_year", "hour", "minute", "second")
_CLEARLY_TIME = re.compile(r"date|time|stamp|datum|zeit|fecha|yyyymmdd|epoch|\b(ts|utc|dttm)\b")
_CLOCK_NAME = re.compile(
    r"(time|hora|heure|(uhr)?zeit|tijd|tid|ora|hh ?mm|hr ?mn|[ecmp][sd]t)( (utc|gmt|lst|local|hh ?mm))*"
)
_DIGITS_OF_CLOCK = r"(?i)^ *(\d{1,4}) ?(utc|gmt|z|h)? *$"
# Days that settle the order, where every other order fails on them.
_DAYS_OF_PROOF = 3


class AmbiguousDates(WindetlError):
    """Several orders of day, month and year fit a file."""


@dataclass
class Stamps:
    """Where a table keeps its time: a column for `date`, `clock`, `half` (AM or PM) or each of `PARTS`."""

    columns: dict[str, str]
    order: str | None = None
    hours_have_minutes: bool = False
    last_year: int = field(default_factory=lambda: date.today().year)
    seen: set[str] = field(default_factory=set)

    @property
    def names(self) -> list[str]:
        """The columns to read."""
        return list(self.columns.values())

    def read(self, cells: pl.DataFrame) -> tuple[pl.Series, pl.Series]:
        """Return each row's clock time in seconds since 1970, and its offset from UTC where the stamp has one."""
        stamps = cells[self.names[0]]
        if len(self.columns) > 1 or not stamps.dtype.is_temporal():
            dates, clocks = self.texts(cells)
            self.seen.update(dates.drop_nulls().unique())
            return to_seconds(dates, clocks, self.order, self.last_year)
        if getattr(stamps.dtype, "time_zone", None) is None:
            return stamps.dt.epoch("s"), pl.repeat(None, len(stamps), dtype=pl.Int64, eager=True)
        local = stamps.dt.replace_time_zone(None).dt.epoch("s")
        return local, local - stamps.dt.epoch("s")

    def check_spellings(self, label: str) -> None:
        """Refuse a file in which a spreadsheet took the dates that it could for month-first, and left the others."""
        left = {text for text in self.seen if is_open(text)}
        taken = [day for text in self.seen - left if (day := read_date(text, None))] if left else []
        if len(taken) > 1 and all(day.day <= 12 for day in taken) and len({day.month for day in taken}) > 1:
            raise WindetlError(
                f"has dates such as {taken[0]} among others such as {min(left).strip()}. A spreadsheet may "
                "have swapped the day and month of the first kind: export the file again.",
                path=label,
            )

    def texts(self, cells: pl.DataFrame) -> tuple[pl.Series, pl.Series]:
        """Return each row's date and clock time as text."""
        dates, clocks = self._texts(cells)
        return dates, clocks + cells[self.columns["half"]] if "half" in self.columns else clocks

    def _texts(self, cells: pl.DataFrame) -> tuple[pl.Series, pl.Series]:
        if set(self.columns) <= {"date", "half"}:
            return cut_stamps(cells[self.columns["date"]])
        part = {
            role: cells[name].cast(pl.String).str.strip_chars().str.strip_suffix(".0")
            for role, name in self.columns.items()
        }
        if "date" in part:
            dates = cut_stamps(part["date"])[0]
        else:
            year = part["year"].replace(
                {f"{y % 100:02}": str(y) for y in range(self.last_year - 99, self.last_year + 1)}
            )
            if "day_of_year" in part:
                dates = year + "-" + part["day_of_year"].str.zfill(3)
            else:
                dates = year + "-" + part["month"] + "-" + part.get("day", "1")
        if "clock" not in part and "hour" not in part:
            return dates, pl.repeat("", len(dates), eager=True)
        clocks = part["clock" if "clock" in part else "hour"]
        if "minute" in part:
            return dates, clocks + ":" + part["minute"] + ":" + part.get("second", "0")
        return dates, _clock_text(clocks, self.hours_have_minutes)


def _clock_text(cells: pl.Series, hours_have_minutes: bool) -> pl.Series:
    """Spell a column of times of day: 13:30, 1330, 13, Excel's 0.5625, or its 1899-12-31 13:30."""
    if hours_have_minutes:
        padded = cells.str.replace(_DIGITS_OF_CLOCK, "000${1}${2}")
        return padded.str.replace(r"^0*(\d\d)(\d\d)(\D*)$", "${1}:${2}${3}")
    cells = cells.str.replace(r"^1900-01-01[ T]00:00:00$", "24:00").str.replace(r"^\d{4}-\d\d-\d\d[ T]", "")
    share = pl.lit(cells.str.replace(",", ".").cast(pl.Float64, strict=False))
    seconds = pl.when((share > 0) & (share < 1)).then((share * DAY_S).round().cast(pl.Int64))
    spelled = pl.format("{}:{}:{}", seconds // 3600, seconds // 60 % 60, seconds % 60)
    return pl.select(spelled.fill_null(pl.lit(cells))).to_series()


def find_stamps(sheet: Sheet, columns: list[Column]) -> Stamps:
    """Find the time: one column of whole stamps, else a date and a time, else year, month, day and so on, else dates
    alone.
    """
    sample = sheet.sample
    given = _as_parts([c for c in columns if c.is_mapped and c.role in ("time", "date", *PARTS)], sample)
    halves = [c.name for c in columns[:50] if sample[c.name].dtype == pl.String and _is_half(sample[c.name])]
    # Where only the time of day is mapped, the date is still found by its name.
    has_date = any(c.role == "year" or _dated_share(sample[c.name], True) >= 0.5 for c in given)
    is_partial = given and not has_date and all(c.role in PARTS or _is_clock(sample[c.name], c, True) for c in given)
    columns = given + [c for c in columns if not c.is_mapped] if is_partial else given or columns
    by_name = {column.name: column for column in columns}
    parts = {c.role: c.name for c in reversed(columns) if c.role in PARTS}
    # In `YY MM DD hh mm`, only their places tell the month from the minute, and the day from a direction.
    if len(months := [c.name for c in columns if c.role == "month"]) == 2 and "hour" in parts:
        parts["minute"] = months[1]
    named = [c.name for c in columns if c.role in ("time", "date", "day", "hour")]
    others = [c.name for c in columns[:50] if c.role in ("", "label", "month")]
    dated = [(name, share) for name in named if (share := _dated_share(sample[name], bool(given))) >= 0.5]
    dated = dated or [(name, share) for name in others if (share := _dated_share(sample[name], False)) >= 0.9]
    names = [name for name, _ in sorted(dated, key=lambda found: _merit(sample[found[0]], found[1]), reverse=True)]
    for name in names:
        if cut_stamps(sample[name].drop_nulls())[1].str.contains(r"^[^-+]*[1-9]").any():
            return Stamps({"date": name})
    clock = next(
        (
            name
            for name in named + others
            if name not in names and _is_clock(sample[name], by_name[name], name in named)
        ),
        None,
    )
    of_day = {role: parts[role] for role in PARTS[4:] if role in parts and "hour" in parts and parts[role] not in names}
    of_day = {"clock": clock} if clock and "minute" not in of_day else of_day
    if names:
        found = {"date": names[0]} | of_day
    elif "year" in parts and ("month" in parts or "day_of_year" in parts):
        day = ("month", "day") if "day" in parts or "day_of_year" not in parts else ("day_of_year",)
        found = {role: parts[role] for role in ("year", *day) if role in parts} | of_day
    else:
        raise _no_dates(sheet, named, parts)
    hours = found.get("clock") or found.get("hour")
    digits = (
        sample[hours].cast(pl.String).str.strip_suffix(".0").str.extract(_DIGITS_OF_CLOCK)
        if hours
        else pl.Series(["0"])
    )
    has_minutes = (digits.cast(pl.Int64) > 24).any() or (digits.str.len_bytes() == 4).any()
    return Stamps(found | ({"half": halves[0]} if halves else {}), hours_have_minutes=bool(has_minutes))


def _as_parts(given: list[Column], sample: pl.DataFrame) -> list[Column]:
    """Read `--map time=` of a year and further columns as the parts of a stamp, from the largest down."""
    if len(given) < 2 or any(column.role != "time" for column in given) or not _is_year(sample[given[0].name]):
        return given
    second = sample[given[1].name].cast(pl.String).str.strip_chars().cast(pl.Float64, strict=False)
    has_day_of_year = describe(given[1].name).role == "day_of_year" or (second > 12).any()
    roles = [role for role in PARTS if role not in (("month", "day") if has_day_of_year else ("day_of_year",))]
    return [replace(column, role=role) for column, role in zip(given, roles, strict=False)]


def _is_year(cells: pl.Series) -> bool:
    return cells.count() > 0 and cells.cast(pl.String).str.contains(r"^ *(19|20)\d\d(\.0)? *$").all()


def _is_half(cells: pl.Series) -> bool:
    return cells.count() > 0 and cells.str.contains(r"(?i)^ *[ap]\.?m\.? *$").all()


def _no_dates(sheet: Sheet, named: list[str], parts: dict[str, str]) -> WindetlError:
    """Word the error for a table without dates. It advises `--map` only where some column could give one."""
    sample = sheet.sample
    example = str(next(iter(sample[named[0]].drop_nulls()), "")) if named else ""
    option = None
    if any(_is_year(sample[name]) or _dated_share(sample[name], True) >= 0.5 for name in sheet.names[:50]):
        problem = (
            f"has no dates that can be read in {named[0]}, such as {example!r}"
            if named
            else "has no time column that windetl knows"
        )
        problem, option = (
            f"{problem}. Name it with --map time=COLUMN, once for each of its parts from the year down.",
            "map",
        )
    elif "month" in parts or any(
        read_date(f"{cut_stamps(pl.Series([example]))[0][0]} 2000", o)
        for o in ORDERS[:2]
        if re.search(r"\w\W+\w", example)
    ):
        problem = (
            f"has stamps with no year{f', such as {example!r}' if 'month' not in parts else ''}. Add the year to them."
        )
    elif counter := parts.get("day") or parts.get("day_of_year"):
        problem = f"has no calendar date: {counter} only counts days. Add a column with each row's date."
    elif named:
        problem = f"has no dates that can be read in {named[0]}, such as {example!r}. Write them as 2024-01-31 23:50."
    else:
        problem = "has no dates in any column, so its rows have no place in time. Add a column with each row's time."
    refusal = sheet.lacks(problem, option)
    # Inside an archive, a table of measurements must not be passed over as a README is.
    is_measured = named and any(describe(name[:300]).role == "speed" for name in sheet.names)
    return WindetlError(refusal.reason, path=refusal.path, option=option) if is_measured else refusal


def _dated_share(cells: pl.Series, is_mapped: bool) -> float:
    """Return the share of rows that hold a date. Plain numbers count only under a name that says time."""
    if cells.dtype.is_temporal():
        return max(0.5, cells.count() / len(cells)) if cells.dtype in (pl.Date, pl.Datetime) else 0
    text = cells.cast(pl.String, strict=False).head(100)
    if (
        not is_mapped
        and not _CLEARLY_TIME.search(spaced(cells.name))
        and not text.str.contains(r"\w[-/.: ]+\w+\W").any()
    ):
        return 0
    dates = cut_stamps(text)[0]
    # A workbook puts a bare time of day on the eve of 1900.
    distinct = dates.filter(~dates.str.contains("^(1899-12|1900-01-01)")).unique()
    known = [text for text in distinct if any(read_date(text, order) for order in ORDERS)]
    return float(dates.is_in(known).sum()) / len(dates) if known else 0


def _merit(cells: pl.Series, share: float) -> tuple[object, ...]:
    name = spaced(cells.name)
    is_text = cells.dtype.is_temporal() or not cells.cast(pl.String).cast(pl.Float64, strict=False).count()
    is_absolute = bool(re.search("utc|gmt", name)) or getattr(cells.dtype, "time_zone", None) is not None
    return share >= 0.8, is_text, is_absolute, "start" in name, share, cells.n_unique()


def _is_clock(cells: pl.Series, column: Column, is_named: bool) -> bool:
    text = cells.cast(pl.String, strict=False).drop_nulls()
    if text.is_empty():
        return False
    if is_named and text.str.contains(r"^ *((1899|1900)-\d\d-\d\d[ T])?\d\d?:\d\d").sum() > len(text) / 2:
        return True
    is_clock_name = (column.is_mapped and column.role == "time") or _CLOCK_NAME.fullmatch(
        spaced(column.name)
    ) is not None
    return text.str.contains(r"^ *\d\d?:\d\d").all() or (
        is_clock_name and text.str.contains(r"(?i)^ *[\d.,h]+ ?(utc|gmt|z)? *$").all()
    )


def settle_order(sheet: Sheet, stamps: Stamps, given: str | None, hint: str | None) -> bool:
    """Set the order of day, month and year from the whole file, and tell whether the spelling left it open.

    `hint` is what the vendor or the archive's other files use. It decides only between orders that fit.
    """
    stamps.order = given
    if "date" not in stamps.columns or sheet.sample[stamps.columns["date"]].dtype.is_temporal():
        return False
    if not any(map(is_open, stamps.texts(sheet.sample)[0].drop_nulls().unique())):
        return False
    if given:
        return True
    texts: set[str] = set()
    has_clock = False
    for chunk in sheet.chunks(stamps.names):
        dates, clocks = stamps.texts(chunk.cells)
        texts.update(filter(is_open, dates.drop_nulls().unique()))
        has_clock = has_clock or clocks.drop_nulls().n_unique() > 1
        counts = sorted(sum(read_date(text, order) is not None for text in texts) for order in ORDERS)
        if counts[-1] - counts[-2] >= _DAYS_OF_PROOF:
            break
    stamps.order = choose_order(sheet.label, fitting_orders(texts, has_clock=has_clock), texts, hint)
    return True


def settle_century(sheet: Sheet, stamps: Stamps) -> None:
    """Keep two-digit years in the past, and in one run: a record of 20 to 90 is 1920 to 1990."""
    now = stamps.last_year

    def years(cells: pl.DataFrame, last_year: int) -> set[int]:
        texts = stamps.texts(cells)[0].drop_nulls().unique()
        return {day.year for text in texts if (day := read_date(text, stamps.order, last_year))}

    if years(sheet.sample, now) != years(sheet.sample, now - 100):
        held = sorted({year for chunk in sheet.chunks(stamps.names) for year in years(chunk.cells, now)})
        if held[0] == now - 99 and held[-1] == now:
            stamps.last_year = max(pairwise(held), key=lambda pair: pair[1] - pair[0])[0]


def choose_order(label: str, orders: list[str], texts: set[str], hint: str | None = None) -> str | None:
    """Return the one order that fits, or refuse."""
    if hint in orders:
        return hint
    if len(orders) > 1:
        example = next(t for t in sorted(texts) if len({read_date(t, order) for order in orders}) > 1)
        readings = " or ".join(f"{day:%d %B %Y}".lstrip("0") for o in orders if (day := read_date(example, o)))
        raise AmbiguousDates(
            f"its dates can be read in more than one order: {example.strip(' T,')} may be {readings}. "
            f"Give --date-order {' or '.join(orders)}.",
            path=label,
            option="date_order",
        )
    return orders[0] if orders else None
