"""The general table reader: finds the tables of a file, whatever it is packed in and however it was saved."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TypeVar

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.tables.container.members import Member, open_members
from windetl.readers.tables.layout.delimited import TextSheet
from windetl.readers.tables.layout.sheets import (
    LINE,
    ParquetSheet,
    Sheet,
    WorkbookSheet,
    all_rows,
    listing,
    workbook_grids,
)
from windetl.readers.tables.text.decoding import NotThisKind
from windetl.readers.tables.text.numbers import Numbers

__all__ = ["LINE", "Table", "each_sheet", "read_first", "read_table"]

T = TypeVar("T")


@dataclass
class Table:
    """The cells of a small file as text, with each row's line number in the column `LINE`.

    `notes` holds what a row of units says of each column, and `remarks` what was assumed in reading the text.
    """

    path: Path
    cells: pl.DataFrame
    notes: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        """The column names as the header gives them."""
        return [name for name in self.cells.columns if name != LINE]

    def numbers(self, name: str) -> pl.Series:
        """Return a column as floats. Missing-value codes, text and non-finite values become null."""
        return Numbers(str(self.path), self.cells.get_columns()).cast(self.cells[name]).rename(name)

    def error(self, problem: str) -> WindetlError:
        """Return an error that names the file and lists its columns."""
        return NotThisKind(f"{problem} {listing(self.names)}", path=self.path)


def read_table(path: Path) -> Table:
    """Read the first table of a small file."""
    return read_first(path, lambda table: table)


def read_first(path: Path, read: Callable[[Table], T]) -> T:
    """Return what `read` makes of the first table that it does not refuse with `Table.error`."""

    def read_whole(sheet: Sheet) -> T:
        sheet.member.whole()
        rows = all_rows(sheet)
        if reject := next(iter(rows.rejects), None):
            raise WindetlError(f"line {reject.line} {reject.reason}.", path=sheet.label)
        text = rows.cells.with_columns(pl.exclude(LINE).cast(pl.String).str.strip_chars().replace("", None))
        return read(Table(path, text, sheet.layout.notes, rows.remarks))

    with open_members(path) as members:
        return next(each_sheet(path, members, read_whole, [], lenient=True))


def each_sheet(
    path: Path, members: list[Member], read: Callable[[Sheet], T], passed_over: list[str], *, lenient: bool = False
) -> Iterator[T]:
    """Yield what `read` makes of each table, and list those of another kind. It is an error if all of them are."""
    refusals: list[NotThisKind] = []
    found = False
    for member in members:
        for label, make in _sheet_makers(member, lenient):
            try:
                sheet = make()
                if sheet.sample.is_empty():
                    _explain_no_rows(sheet)
                result = read(sheet)
            except NotThisKind as refusal:
                refusals.append(refusal)
                passed_over.append(label.removeprefix(str(path)).lstrip("/, "))
            else:
                found = True
                yield result
    if not found:
        if not refusals:
            raise WindetlError("is empty.", path=path)
        # A refusal that lists columns says more than one about a README.
        best = max(refusals, key=lambda refusal: "Its columns are" in str(refusal))
        others = f" Nor can its other {len(refusals) - 1} files or sheets be read." if len(refusals) > 1 else ""
        raise WindetlError(f"{best.reason}{others}", path=best.path, option=best.option) from best


def _sheet_makers(member: Member, lenient: bool) -> Iterator[tuple[str, Callable[[], Sheet]]]:
    if member.form == "workbook":
        for title, grid in workbook_grids(member):
            yield f"{member.label}, sheet {title}", partial(WorkbookSheet, member, title, grid)
    elif member.form == "parquet":
        yield member.label, partial(ParquetSheet, member)
    else:
        yield member.label, partial(TextSheet, member, lenient=lenient)


def _explain_no_rows(sheet: Sheet) -> None:
    for chunk in sheet.chunks(sheet.names[:1]):
        if reject := next(iter(chunk.rejects), None):
            raise NotThisKind(f"line {reject.line} {reject.reason}.", path=sheet.label)
        if not chunk.cells.is_empty():
            raise NotThisKind("has only empty rows in the first lines below its header.", path=sheet.label)
    raise sheet.lacks("has no rows below its header.")
