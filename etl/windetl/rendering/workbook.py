"""Writes a report as an Excel workbook: its findings and contents, then a sheet for each table."""

import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import count
from pathlib import Path
from typing import Any

import xlsxwriter

from windetl.database.session import Row
from windetl.rendering.html import opening_of
from windetl.rendering.run import QueryResult, ReportResult
from windetl.rendering.values import to_json, unit_of
from windetl.version import __version__

_SHEET_ROWS = 1_048_575
# Excel has no earlier dates that are right. Those of a climate model's 1850s are written as ISO text.
_FIRST_DAY = "1900-03-01"
_TEXT_WIDTH = 110
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 14, "font_color": "#0b5a8a"},
    "heading": {"bold": True, "bg_color": "#f2f6f9", "bottom": 1},
    "label": {"bold": True, "text_wrap": True, "valign": "top"},
    "text": {"text_wrap": True, "valign": "top"},
    "link": {"font_color": "#0b5a8a", "underline": 1, "valign": "top"},
    "date": {"num_format": "yyyy-mm-dd"},
    "time": {"num_format": "yyyy-mm-dd hh:mm"},
}


def write(result: ReportResult, path: Path) -> None:
    """Write the workbook. Every cell is written by its type, so no text becomes a formula, a link or a number."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "remove_timezone": True}) as book:
        book.set_properties({"title": f"{result.report.title}: {result.subject}"})
        styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        front = book.add_worksheet("Findings")
        taken = {"findings", "history"}
        contents = {}
        for table in [*result.tables.values(), *_finding_rows(result)]:
            for start in range(0, max(len(table), 1), _SHEET_ROWS):
                name = _sheet_name(table.name, taken)
                contents[name] = table.description
                _write_table(book.add_worksheet(name), table, table[start : start + _SHEET_ROWS], styles)
        _write_front(front, result, contents, styles)
    path.write_bytes(buffer.getvalue())


def write_rows(names: Sequence[str], rows: Iterable[Sequence[object]], path: Path) -> None:
    """Write the rows of a query, a row at a time, on as many sheets as they fill."""
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True, "remove_timezone": True}) as book:
        styles = {name: book.add_format(style) for name, style in _STYLES.items()}

        def new_sheet() -> Any:
            sheet = book.add_worksheet()
            sheet.freeze_panes(1, 0)
            for column, name in enumerate(names):
                sheet.set_column(column, column, max(len(name) + 3, 17))
                sheet.write_string(0, column, name, styles["heading"])
            return sheet

        sheet = new_sheet()
        for number, row in enumerate(rows):
            if number and not number % _SHEET_ROWS:
                sheet = new_sheet()
            for column, value in enumerate(row):
                _write_cell(sheet, number % _SHEET_ROWS + 1, column, value, styles)


def _finding_rows(result: ReportResult) -> list[QueryResult]:
    about = "-- The findings that bear on this report, with their codes."
    columns = ["code", "severity", "subject", "message", "remedy", "effect_pct"]
    return [QueryResult("finding_rows", about, columns, result.findings)] if result.findings else []


def _sheet_name(name: str, taken: set[str]) -> str:
    """Return a free name for a sheet.

    Excel allows 31 characters, not these signs, and no two names that differ only in case.
    """
    plain = re.sub(r"[\[\]:*?/\\']", "_", name)
    candidates = (plain[:31] if n == 1 else f"{plain[:26]} ({n})" for n in count(1))
    chosen = next(candidate for candidate in candidates if candidate.lower() not in taken)
    taken.add(chosen.lower())
    return chosen


def _write_front(sheet: Any, result: ReportResult, contents: dict[str, str], styles: dict[str, Any]) -> None:
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 34)
    sheet.set_column(1, 1, _TEXT_WIDTH)
    sheet.write_string(0, 0, f"{result.report.title}: {result.subject}", styles["title"])
    lines = list(_front_lines(result))
    for row, (label, text) in enumerate([*lines, ("", ""), *contents.items()], start=2):
        if row > len(lines) + 2:
            sheet.write_url(row, 0, f"internal:'{label}'!A1", styles["link"], label)
        elif label:
            sheet.write_string(row, 0, label, styles["label"])
        if text:
            sheet.write_string(row, 1, text, styles["text"])


def _front_lines(result: ReportResult) -> Iterator[tuple[str, str]]:
    found = opening_of(result)
    if found.subtitle:
        yield "Covers", found.subtitle
    yield from (("Warning", text) for text in found.warnings)
    yield from (("Finding", text) for text in found.findings)
    yield from ((figure["label"], figure["value"]) for figure in found.key_figures)
    yield "Written", f"{result.generated_at:%Y-%m-%d %H:%M} UTC by windetl {__version__}. All times are UTC."


def _write_table(sheet: Any, table: QueryResult, rows: Sequence[Row], styles: dict[str, Any]) -> None:
    for index, column in enumerate(table.columns):
        heading = f"{column} ({unit})" if (unit := unit_of(column)) else column
        sheet.write_string(0, index, heading, styles["heading"])
        longest = max((len(str(row[column])) for row in rows[:200] if isinstance(row[column], str | date)), default=0)
        sheet.set_column(index, index, min(max(len(heading) + 3, longest + 1, 11), 70))
        for number, row in enumerate(rows, start=1):
            _write_cell(sheet, number, index, row[column], styles)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(table.columns) - 1)


def _write_cell(sheet: Any, row: int, column: int, value: object, styles: dict[str, Any]) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, int | float | Decimal):
        if math.isfinite(value):
            sheet.write_number(row, column, float(value))
    elif isinstance(value, date):
        if value.isoformat() < _FIRST_DAY:
            sheet.write_string(row, column, value.isoformat())
        else:
            sheet.write_datetime(row, column, value, styles["time" if isinstance(value, datetime) else "date"])
    elif value is not None:
        sheet.write_string(row, column, to_json(value) if isinstance(value, list | tuple | dict) else str(value))
