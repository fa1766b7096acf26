"""One table of a file, whatever its format, read a chunk of rows and a few columns at a time."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

import polars as pl

from windetl.errors import WindetlError
from windetl.readers import limits
from windetl.readers.model import Reject
from windetl.readers.tables.columns.names import MEASURED, describe
from windetl.readers.tables.container.members import Member
from windetl.readers.tables.layout.header import Layout, find_layout
from windetl.readers.tables.text.decoding import NotThisKind
from windetl.readers.tables.text.numbers import Numbers

LINE = "\0line"
SAMPLE_ROWS = 500
_CHUNK_CELLS = 3_000_000
_NAMES_LISTED = 60


@dataclass
class Chunk:
    """Some rows, with their line numbers in the column `LINE`, and the lines among them that are no rows."""

    cells: pl.DataFrame
    rejects: list[Reject] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


class Sheet(ABC):
    """`preamble` is the text above the header, a row of cells a line. `title` is a workbook's name for the sheet."""

    def __init__(self, member: Member, layout: Layout, preamble: Sequence[Sequence[str]] = (), title: str = "") -> None:
        self.member, self.layout, self.preamble, self.title = member, layout, preamble, title
        self.label = f"{member.label}, sheet {title}" if title else member.label
        self.names = layout.names
        if layout.problem:
            # Inside an archive, a faulty table of measurements must not be passed over as a README is.
            is_measured = any(describe(name[:300]).role in MEASURED for name in self.names[:300])
            raise (WindetlError if is_measured else NotThisKind)(layout.problem, path=self.label)
        check_width(self.label, len(self.names))

    @abstractmethod
    def chunks(self, names: Sequence[str]) -> Iterator[Chunk]:
        """Yield all the rows of these columns. Cells are text, unless the format has types."""

    @abstractmethod
    def _first_rows(self) -> pl.DataFrame: ...

    def lines(self, numbers: list[int]) -> list[str] | None:
        """Return these lines of the latest chunk as the file has them, if it has lines."""
        return None

    @cached_property
    def sample(self) -> pl.DataFrame:
        """The first rows of all columns."""
        return self._first_rows()

    @cached_property
    def numbers(self) -> Numbers:
        """Casts this table's cells to numbers."""
        return Numbers(self.label, (self.sample[name] for name in self.names[:300]))

    def trailer(self) -> str:
        """Return the sections of text below the rows."""
        return ""

    def lacks(self, problem: str, option: str | None = None) -> NotThisKind:
        """Return an error that names the file and lists its columns."""
        return NotThisKind(f"{problem} {listing(self.names)}", path=self.label, option=option)


def listing(names: Sequence[str]) -> str:
    """Return the sentence that lists a table's columns."""
    shown = ", ".join(name[:80] if name.isprintable() else repr(name[:80]) for name in names[:_NAMES_LISTED])
    more = f" and {len(names) - _NAMES_LISTED:,} more" if len(names) > _NAMES_LISTED else ""
    return f"Its columns are: {shown}{more}."


def check_width(label: str, columns: int) -> None:
    """Refuse a table that is too wide."""
    if columns > limits.COLUMNS:
        raise WindetlError(f"has {columns:,} columns, more than the limit of {limits.COLUMNS:,}.", path=label)


def without_blank_rows(cells: pl.DataFrame) -> pl.DataFrame:
    """Drop the rows in which every cell is empty."""
    return cells.filter(pl.any_horizontal(pl.exclude(LINE).str.strip_chars() != ""))


class ParquetSheet(Sheet):
    """A Parquet file. Its lines are its rows, counted from 1."""

    def __init__(self, member: Member) -> None:
        import pyarrow as pa
        import pyarrow.parquet as pq

        self.member = member
        try:
            with member.open() as stream:
                schema = pq.read_schema(stream)
        except (pa.ArrowException, OSError) as error:
            raise self._damaged() from error
        self.stored = {" ".join(f.name.split()): f.name for f in schema if not pa.types.is_nested(f.type)}
        super().__init__(member, Layout(list(self.stored), {}, [], 0, 0))

    def chunks(self, names: Sequence[str], rows: int | None = None) -> Iterator[Chunk]:
        """Yield the rows, with their own types."""
        import pyarrow as pa
        import pyarrow.parquet as pq

        line, rows = 1, rows or _CHUNK_CELLS // max(1, len(names))
        try:
            with self.member.open() as stream:
                file = pq.ParquetFile(stream, pre_buffer=False)
                for batch in file.iter_batches(rows, columns=[self.stored[name] for name in names]):
                    cells = pl.DataFrame(batch).rename({self.stored[name]: name for name in names})
                    cells = cells.cast({pl.Categorical: pl.String, pl.Null: pl.String})
                    yield Chunk(cells.with_row_index(LINE, line))
                    line += cells.height
        except (pa.ArrowException, OSError) as error:
            raise self._damaged() from error

    def _first_rows(self) -> pl.DataFrame:
        return next((chunk.cells for chunk in self.chunks(self.names, SAMPLE_ROWS)), pl.DataFrame())

    def _damaged(self) -> WindetlError:
        return WindetlError("is cut short or damaged. Copy or download it again.", path=self.member.label)


class WorkbookSheet(Sheet):
    """A sheet of a workbook, held whole as text. Its lines are the sheet's row numbers."""

    def __init__(self, member: Member, title: str, grid: pl.DataFrame) -> None:
        rows = grid_rows(grid.head(limits.HEADER_LINES if grid.width < 50 else 300))
        layout = find_layout(rows)
        if layout is None:
            raise NotThisKind("holds no table.", path=f"{member.label}{title and f', sheet {title}'}")
        super().__init__(member, layout, rows[: layout.first_header_row], title)
        grid = grid.rename(dict(zip(grid.columns, self.names, strict=True))).with_row_index(LINE, 1)
        cells = without_blank_rows(grid.slice(layout.first_data_row))
        for row in layout.header:
            same = [pl.nth(i + 1).str.strip_chars().fill_null("") == cell for i, cell in enumerate(row)]
            cells = cells.filter(~pl.all_horizontal(same))
        self.cells = cells

    def chunks(self, names: Sequence[str]) -> Iterator[Chunk]:
        """Yield all the rows at once."""
        yield Chunk(self.cells[[LINE, *names]])

    def _first_rows(self) -> pl.DataFrame:
        return self.cells.head(SAMPLE_ROWS)


class UnpackedSheet(Sheet):
    """Another sheet, with more columns: each is computed from one of its own."""

    def __init__(self, sheet: Sheet, unpacked: dict[str, pl.Expr]) -> None:
        super().__init__(sheet.member, replace(sheet.layout, names=[*sheet.names, *unpacked]), title=sheet.title)
        self.sheet, self.unpacked = sheet, unpacked

    def chunks(self, names: Sequence[str]) -> Iterator[Chunk]:
        """Yield the other sheet's chunks."""
        made = {name: self.unpacked[name] for name in names if name in self.unpacked}
        sources = [source for column in made.values() for source in column.meta.root_names()]
        for chunk in self.sheet.chunks([name for name in dict.fromkeys([*names, *sources]) if name not in made]):
            yield replace(chunk, cells=chunk.cells.with_columns(**made))

    def lines(self, numbers: list[int]) -> list[str] | None:
        """Return the other sheet's lines."""
        return self.sheet.lines(numbers)

    def _first_rows(self) -> pl.DataFrame:
        return self.sheet.sample.with_columns(**self.unpacked)


def grid_rows(grid: pl.DataFrame) -> list[list[str]]:
    """Return a sheet's cells as lists of text."""
    return [[(cell or "").strip() for cell in row] for row in grid.rows()]


def workbook_grids(member: Member) -> Iterator[tuple[str, pl.DataFrame]]:
    """Yield the cells of each sheet that has any, as text, with its title if the workbook has several."""
    import fastexcel

    try:
        book = fastexcel.read_excel(b"".join(member.pieces()))
        for title in book.sheet_names:
            sheet = book.load_sheet(title, header_row=None, skip_rows=0, dtypes="string")
            check_width(member.label, sheet.width)
            if sheet.height:
                yield (title if len(book.sheet_names) > 1 else ""), sheet.to_polars()
    except fastexcel.FastExcelError as error:
        cause = "is protected by a password" if re.search("password", str(error), re.I) else "is cut short or damaged"
        raise WindetlError(f"{cause}, or is no workbook.", path=member.label) from error


def all_rows(sheet: Sheet) -> Chunk:
    """Return a whole small table as one chunk."""
    chunks = list(sheet.chunks(sheet.names))
    return Chunk(
        pl.concat([chunk.cells for chunk in chunks]),
        list(chain.from_iterable(chunk.rejects for chunk in chunks)),
        list(chain.from_iterable(chunk.remarks for chunk in chunks)),
    )
