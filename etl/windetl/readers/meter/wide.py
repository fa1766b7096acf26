"""Reads a meter's table whose columns are months, or whose columns are years and rows months."""

import re
from calendar import timegm
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.meter import names
from windetl.readers.meter.entries import Entries, choose_ids, read_amounts
from windetl.readers.meter.long import as_text
from windetl.readers.model import LoadNotes, ReadOptions
from windetl.readers.tables.columns.names import spaced
from windetl.readers.tables.layout.preamble import Facts
from windetl.readers.tables.layout.sheets import LINE, Sheet, all_rows
from windetl.readers.tables.times.dates import cut_stamps, fitting_orders, is_open, read_date
from windetl.readers.tables.times.stamps import choose_order

_LEAST_MONTHS = 3
_ROWS_SEARCHED = 3

Cells = Sequence[str | None]


@dataclass(frozen=True)
class Header:
    """The row that names the periods. `periods` has the year and month of each such column, or one of the two."""

    cells: Cells
    periods: dict[int, tuple[int | None, int | None]]
    line: int = 0


def find_header(sheet: Sheet, options: ReadOptions) -> Header | None:
    """Return the row of months or years, wherever the search for a row of names put it."""
    first = sheet.sample.head(_ROWS_SEARCHED)
    texts = pl.DataFrame([as_text(first[name]) for name in sheet.names]).rows()
    rows: list[tuple[Cells, int]] = [(row, 0) for row in (*sheet.layout.header, sheet.names, *sheet.preamble[::-1][:5])]
    for cells, line in [*rows, *zip(texts, first[LINE], strict=True)]:
        if periods := _months(sheet.label, cells[: len(sheet.names)], options) or _years(sheet, cells):
            return Header(cells, periods, line)
    return None


def _months(label: str, cells: Cells, options: ReadOptions) -> dict[int, tuple[int | None, int | None]]:
    dates = cut_stamps(pl.Series(cells, dtype=pl.String).replace(r"", None).str.replace(r"^[\d.,]+$", ""))[0].to_list()
    texts = {text for text in dates if text and is_open(text)}
    order: str | None = options.date_order
    if len(texts) >= _LEAST_MONTHS:
        order = order or choose_order(label, fitting_orders(texts, has_clock=False), texts)
    days = {i: names.read_month(cell) or read_date(dates[i] or "", order) for i, cell in enumerate(cells)}
    found: dict[int, tuple[int | None, int | None]] = {i: (day.year, day.month) for i, day in days.items() if day}
    if len(found) < _LEAST_MONTHS:
        found = {i: (None, month) for i, cell in enumerate(cells) if (month := names.month_number(cell))}
    steps = [12 * (year or 0) + (month or 0) for year, month in found.values()]
    in_turn = sum(abs(later - earlier) in (1, 11) for earlier, later in pairwise(steps))
    return found if len(found) >= _LEAST_MONTHS and 2 * in_turn >= len(found) else {}


def _years(sheet: Sheet, cells: Cells) -> dict[int, tuple[int | None, int | None]]:
    years = {
        i: names.read_year(re.sub(r"(?i)\W*[kmg]wh\W*", "", cell or ""))
        for i, cell in enumerate(cells[: len(sheet.names)])
    }
    found: dict[int, tuple[int | None, int | None]] = {i: (year, None) for i, year in years.items() if year and i}
    months = {names.month_number(cell) for cell in as_text(sheet.sample[sheet.names[0]]).head(20)}
    is_header = not names.month_number(cells[0] if cells else None) and not names.read_year(cells[0] if cells else None)
    return found if is_header and len(months - {None}) >= _LEAST_MONTHS and sum(map(bool, cells)) > 1 else {}


def read_wide(sheet: Sheet, header: Header, facts: Facts, options: ReadOptions) -> Entries:
    """Return an entry for each cell of the chosen rows. A row is a turbine or plant, a year, a month, or an amount."""
    chunk = all_rows(sheet)
    for reject in chunk.rejects:
        if not names.is_total(reject.text):
            raise WindetlError(f"line {reject.line} {reject.reason}.", path=sheet.label)
    cells = chunk.cells.filter(pl.col(LINE) > header.line)
    values = {i: as_text(cells[sheet.names[i]]) for i in header.periods}
    has_values = pl.select(
        pl.any_horizontal(text.str.contains(r"^\W*\d") for text in values.values()).fill_null(False)
    ).to_series()
    headings = {
        i: " ".join(((header.cells[i] if i < len(header.cells) else None) or name).split())
        for i, name in enumerate(sheet.names)
    }
    labels = {
        headings[i]: as_text(cells[name])
        for i, name in enumerate(sheet.names)
        if i not in header.periods and _is_label(headings[i], as_text(cells[name]), is_before=i < min(header.periods))
    }
    load_notes = LoadNotes(
        understood=[f"{len(header.periods)} columns of periods, from {headings[min(header.periods)]}"],
        assumed=chunk.remarks,
    )
    rows = _row_meanings(sheet, header, labels, has_values, facts, options, load_notes).with_columns(line=cells[LINE])
    load_notes.rows_read = rows["role"].count()

    parts = [
        rows.with_columns(
            value=values[i], year=pl.coalesce(pl.lit(year), "year"), month=pl.coalesce(pl.lit(month), "month")
        )
        for i, (year, month) in header.periods.items()
    ]
    long = pl.concat(parts, how="vertical_relaxed").drop_nulls(["role", "year", "month"])
    numbers = [
        own.with_columns(read_amounts(sheet, own["value"], load_notes, own["line"]))
        for own in long.partition_by("role")
    ]
    if not numbers:
        raise sheet.lacks("has months as columns, but no row of energy.")
    long = pl.concat(numbers).drop_nulls("value")
    if long.select("asset", "role", "year", "month", "part").is_duplicated().any():
        raise WindetlError(
            "has several values for the same month, and nothing that tells them apart. "
            "Give each row or column its year.",
            path=sheet.label,
        )
    amounts = [pl.col("value").filter(pl.col("role") == role) for role in names.AMOUNTS]
    long = long.group_by("asset", "year", "month", maintain_order=True).agg(
        pl.col("line").min(),
        *(
            pl.when(found.len() > 0).then(found.sum()).alias(role)
            for role, found in zip(names.AMOUNTS, amounts, strict=True)
        ),
    )
    starts = [timegm(date(year, month, 1).timetuple()) for year, month in long.select("year", "month").iter_rows()]
    said = dict(rows.drop_nulls("role").select("role", "heading").unique("role", keep="first").iter_rows())
    for role in said:
        is_percent = any(text.filter(rows["role"] == role).str.ends_with("%").any() for text in values.values())
        said[role] = f"{said[role] or headings[min(header.periods)]}{' %%' * is_percent}"
    facts.text += "\n" + " ".join([*(cell for row in sheet.layout.header for cell in row), *headings.values()])
    return Entries(sheet.label, long.with_columns(local=pl.Series(starts, dtype=pl.Int64)), said, facts, 1, load_notes)


def _is_label(heading: str, cells: pl.Series, *, is_before: bool) -> bool:
    """Tell whether a column labels the rows. Numbers to the right of the months are totals, unless they are years."""
    is_words = 2 * cells.str.contains(r"^\pL").sum() > cells.count()
    return is_words or spaced(heading) == "year" or (is_before and not names.is_total(heading))


def _row_meanings(
    sheet: Sheet,
    header: Header,
    labels: dict[str, pl.Series],
    has_values: pl.Series,
    facts: Facts,
    options: ReadOptions,
    load_notes: LoadNotes,
) -> pl.DataFrame:
    """Return the `role`, `heading`, `asset`, `year` and `month` of each row. A row that is not to be read has no role.

    `part` tells apart the rows of one plant, which are added up.
    """
    count = len(has_values)
    nothing = pl.repeat(None, count, dtype=pl.String, eager=True)
    rows = pl.DataFrame(
        {
            "role": nothing.fill_null("energy"),
            "heading": nothing,
            "asset": nothing.fill_null(options.turbine or nothing),
            "part": 0,
        }
    )
    rows = rows.with_columns(year=pl.lit(None, pl.Int64), month=pl.lit(None, pl.Int64))
    is_data = has_values
    labels = {name: cells for name, cells in labels.items() if cells.filter(has_values).count()}
    year_given, month_given = next(iter(header.periods.values()))
    if month_given is None:
        rows = rows.with_columns(
            month=pl.Series([names.month_number(cell) for cell in labels.pop(next(iter(labels)))], dtype=pl.Int64)
        )
        is_data &= rows["month"].is_not_null()
    elif year_given is None:
        years = {
            name: pl.Series([names.read_year(cell) for cell in cells], dtype=pl.Int64) for name, cells in labels.items()
        }
        column = next(
            (
                name
                for name in years
                if 2 * years[name].count() > labels[name].count()
                and not re.search(r"\bid\b|commission|built", spaced(name))
            ),
            None,
        )
        if column:
            is_data &= years[column].is_not_null() | labels.pop(column).is_null()
            rows = rows.with_columns(year=years[column].forward_fill() if labels else years[column])
        else:
            rows = rows.with_columns(year=pl.lit(_stated_year(sheet, facts, load_notes)))
    if fuel := next((name for name in labels if (labels[name] == "WND").any()), None):
        is_data &= (labels[fuel] == "WND").fill_null(False)
        rows = rows.with_columns(part=pl.int_range(count))
    texts = {
        name: cells.filter(is_data).drop_nulls().unique(maintain_order=True).to_list() for name, cells in labels.items()
    }
    given = [entry.partition("=")[2].strip() for entry in options.map]
    amounts = next(
        (
            name
            for name in texts
            if len(texts[name]) < 40 and any(names.role_of(t) or t in given for t in texts[name]) and not fuel
        ),
        None,
    )
    mapped = names.mapped([*labels, *texts.get(amounts or "", [])], options)
    if amounts:
        roles = {role: mapped.get(role, names.best(texts[amounts], role, {})) for role in names.AMOUNTS}
        if len(roles["energy"]) != 1:
            amounts = None
        else:
            chosen = {found[0]: role for role, found in roles.items() if found}
            load_notes.understood += [f"{role}: {name}" for name, role in chosen.items()]
            heading = labels.pop(amounts)
            rows = rows.with_columns(role=heading.replace_strict(chosen, default=None), heading=heading)
            is_data &= rows["role"].is_not_null()
            labels = {
                name: cells.forward_fill()
                for name, cells in labels.items()
                if not all(map(names.units_in, texts[name]))
            }
    if labels:
        wanted = (options.turbine or "").split(",")[0].partition("..")[0].strip()
        key = next(
            iter(
                [
                    *mapped.get("turbine", []),
                    *(
                        name
                        for name in labels
                        if wanted in texts.get(name, [options.turbine]) or options.turbine in texts[name]
                    ),
                    *labels,
                ]
            )
        )
        ids = labels[key].filter(is_data).drop_nulls().unique(maintain_order=True).to_list()
        is_data &= labels[key].is_in(choose_ids(sheet.label, key, ids, options, load_notes)).fill_null(False)
        if len([name for name in ids if not names.is_total(name)]) > 1 or options.turbine:
            rows = rows.with_columns(asset=labels[key])
    return rows.with_columns(role=pl.when(is_data).then("role"))


def _stated_year(sheet: Sheet, facts: Facts, load_notes: LoadNotes) -> int:
    """Return the one year that the sheet's title, the text above the table or the file's name gives."""
    for place, text in (
        ("its sheet's name", sheet.title),
        ("the text above it", facts.text),
        ("the file's name", sheet.member.name.name),
    ):
        if len(years := set(re.findall(r"(?<!\d)(?:19[6-9]|20\d)\d(?!\d)", text))) == 1:
            load_notes.assumed.append(f"the table's months are those of {min(years)}, by {place}")
            return int(min(years))
    raise WindetlError(
        "has months with no year. Add a column called Year, or put the year in each month's heading.", path=sheet.label
    )
