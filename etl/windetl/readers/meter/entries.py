"""The values of one table of a meter, before their periods and units are known."""

import re
from dataclasses import dataclass, field
from typing import cast

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.meter.names import is_total
from windetl.readers.model import LoadNotes, ReadOptions
from windetl.readers.tables.columns.names import spaced
from windetl.readers.tables.layout.preamble import Facts
from windetl.readers.tables.layout.sheets import Sheet

SCHEMA = {
    "line": pl.Int64,
    "asset": pl.String,
    "local": pl.Int64,
    "offset": pl.Int64,
    "until": pl.Int64,
    "until_offset": pl.Int64,
    "energy": pl.Float64,
    "availability": pl.Float64,
    "curtailment": pl.Float64,
}
# A longer list of turbines is a register, not a farm.
_MOST_TURBINES = 250
_TURBINE = r"turbine|\bwtg|\bwea\b|\bwec\b|\bwka\b|eolienne|aerogenerador"


@dataclass
class Entries:
    """`rows` has the columns of `SCHEMA`. Its times are the clock's seconds since 1970, and `until` a stated end.

    `headings` has what the file says of each amount. `months` is set where the rows name whole months or years.
    """

    label: str
    rows: pl.DataFrame
    headings: dict[str, str]
    facts: Facts
    months: int | None = None
    load_notes: LoadNotes = field(default_factory=LoadNotes)

    def __post_init__(self) -> None:
        self.rows = self.rows.select(
            (pl.col(name) if name in self.rows.columns else pl.lit(None)).cast(dtype).alias(name)
            for name, dtype in SCHEMA.items()
        )

    def refusal(self, problem: str, option: str | None = None) -> WindetlError:
        """Return an error that names the table."""
        return WindetlError(problem, path=self.label, option=option)


def read_amounts(sheet: Sheet, cells: pl.Series, load_notes: LoadNotes, lines: pl.Series | None = None) -> pl.Series:
    """Return cells as numbers. Energies are often large enough for 1,234 to be a thousand and more."""
    if cells.dtype != pl.String:
        return sheet.numbers.cast(cells, "energy", lines)
    cells = cells.str.strip_chars("% ")
    whole = cells.filter(cells.str.contains(r"^[1-9]\d{0,2}$")).cast(pl.Float64)
    for mark in ",.":
        marked = cells.filter(cells.str.contains(mark, literal=True) & cells.str.contains(r"\d"))
        if marked.is_empty() or not marked.str.contains(rf"^[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+$").all():
            continue
        leading = marked.str.extract(r"(\d+)").cast(pl.Float64)
        is_thousands = (
            (marked.str.count_matches(mark, literal=True) > 1).any()
            or getattr(sheet, "separator", None) == mark
            or (len(whole) > 0 and cast(float, whole.median()) > 20 * cast(float, leading.median()))
        )
        if is_thousands:
            load_notes.assumed.append(f"in numbers such as {marked[0]}, the {mark!r} sets off thousands")
            cells = cells.str.replace_all(mark, "", literal=True)
        elif getattr(sheet, "separator", ",") != "," and sheet.numbers.mark is None:
            load_notes.assumed.append(f"in numbers such as {marked[0]}, the {mark!r} sets off decimals")
    values = sheet.numbers.cast(cells, "energy", lines)
    if count := sheet.numbers.unread.pop(cells.name, 0):
        line, text = sheet.numbers.first_unread.pop(cells.name)
        load_notes.assumed.append(
            f"{count:,} cells hold no number, and are missing, as in line {line:,}: {text[:80]!r}"
        )
    return values


def choose_ids(label: str, heading: str, ids: list[str], options: ReadOptions, load_notes: LoadNotes) -> list[str]:
    """Return the ids that make up the farm: those of `--turbine`, or all where they are plainly its turbines."""
    ids = [name for name in ids if not is_total(name)] or ids
    examples = ", ".join(ids[:3]) + ", ..." * (len(ids) > 3)
    if options.turbine is None or options.turbine.lower() == "all":
        is_farm = len(ids) <= _MOST_TURBINES and (
            re.search(_TURBINE, spaced(heading)) or all(re.search(_TURBINE + r"|^w?t \d", spaced(i)) for i in ids)
        )
        if len(ids) > 1 and not is_farm and options.turbine is None:
            raise WindetlError(
                f"has {len(ids):,} values of {heading} ({examples}). Choose those of this farm with --turbine ID,ID or "
                "--turbine FIRST..LAST, or add them all up with --turbine all.",
                path=label,
                option="turbine",
            )
        chosen = ids
    else:
        chosen = []
        for item in filter(
            None, map(str.strip, [options.turbine] if options.turbine in ids else options.turbine.split(","))
        ):
            first, is_range, last = item.partition("..")
            low, high = _sort_key(first), _sort_key(last if is_range else first)
            if not (found := [name for name in ids if low <= _sort_key(name) <= high]):
                raise WindetlError(f"has no {heading} {item}. It has {examples}.", path=label, option="turbine")
            chosen += found
    chosen = list(dict.fromkeys(chosen))
    if len(ids) > 1:
        load_notes.understood.append(f"{heading}: {len(chosen):,} of {len(ids):,} are taken, and their sum is the farm")
    return chosen


def _sort_key(name: str) -> list[tuple[int, int, str]]:
    """Return a key by which T2 comes before T10."""
    parts = re.findall(r"\d+|\D+", name.strip().casefold())
    return [(0, int(part), "") if part.isdecimal() else (1, 0, part) for part in parts]
