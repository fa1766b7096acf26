"""Reads a delimited file as text, so that every cast is explicit."""

import csv
import gzip
import io
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from windetl.errors import WindetlError

LINE = "\0line"
_MISSING_CODES = (-9999.0, -999.9, -999.0, -99.99, 9998.0, 9999.0)


@dataclass
class Table:
    """The cells of a file as text, with each row's line number in the column `LINE`."""

    path: Path
    cells: pl.DataFrame

    @property
    def names(self) -> list[str]:
        """The column names as the header gives them."""
        return [name for name in self.cells.columns if name != LINE]

    def numbers(self, name: str) -> pl.Series:
        """Return a column as floats. Missing-value codes, text and non-finite values become null."""
        values = self.cells[name].str.strip_chars().cast(pl.Float64, strict=False)
        return values.set(~values.is_finite() | values.is_in(_MISSING_CODES), None)

    def error(self, problem: str) -> WindetlError:
        """Return an error that names the file and lists its columns."""
        return WindetlError(f"{self.path}: {problem} Its columns are: {', '.join(self.names)}.")


def read_table(path: Path) -> Table:
    """Read a file with one header line."""
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        data = gzip.decompress(data)
    if data.startswith(b"PAR1"):
        return Table(path, pl.read_parquet(data).cast(pl.String).with_row_index(LINE, offset=1))
    if not data.strip():
        raise WindetlError(f"{path}: is empty.")
    if b"\0" in data[:4096]:
        raise WindetlError(f"{path}: is not a text table.")
    first_line = io.BytesIO(data).readline().decode("utf-8-sig", errors="replace").rstrip("\r\n")
    separator = max(",;\t", key=first_line.count)
    try:
        cells = pl.read_csv(data, separator=separator, infer_schema=False, raise_if_empty=False)
    except pl.exceptions.PolarsError as error:
        raise WindetlError(f"{path}: is not a readable table: {str(error).splitlines()[0]}") from error
    if cells.is_empty():
        raise WindetlError(f"{path}: has no rows below its header.")
    last_line = data[-65536:].rstrip().rpartition(b"\n")[2].decode(errors="replace")
    if len(next(csv.reader([last_line], delimiter=separator))) < cells.width:
        raise WindetlError(f"{path}: is cut short in line {cells.height + 1}. Copy or download it again.")
    return Table(path, cells.with_row_index(LINE, offset=2))
