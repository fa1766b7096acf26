"""Prints the rows of a query."""

import csv
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Literal, TextIO

from windetl.cli.common import format_table

Format = Literal["table", "csv", "json", "parquet", "xlsx"]
# A table is aligned a page at a time, so that a long result need not fit in memory.
_PAGE_ROWS = 100_000


def write_text(
    names: Sequence[str], rows: Iterable[Sequence[object]], form: Format, stream: TextIO, *, for_excel: bool = False
) -> None:
    """Write rows as a table, CSV, or a JSON array of row objects.

    CSV `for_excel` starts with the mark by which Excel knows UTF-8, and has an apostrophe before any text that would be
    taken for a formula.
    """
    from windetl.rendering.values import to_json

    # A query that fails does so before anything is printed.
    rest = iter(rows)
    page = list(islice(rest, _PAGE_ROWS))
    if form == "table":
        print(format_table(names, page), file=stream)
        while page := list(islice(rest, _PAGE_ROWS)):
            print("\n" + format_table(names, page), file=stream)
    elif form == "csv":
        writer = csv.writer(stream, lineterminator="\n")
        stream.write("\ufeff" * for_excel)
        for row in chain([names], page, rest):
            cells = [to_json(value) if isinstance(value, list | dict | tuple) else value for value in row]
            writer.writerow(map(_as_text, cells) if for_excel else cells)
    else:
        keys = [name if name not in names[:i] else f"{name}_{i}" for i, name in enumerate(names)]
        stream.write("[")
        for i, row in enumerate(chain(page, rest)):
            stream.write((",\n " if i else "") + to_json(dict(zip(keys, row, strict=True))))
        stream.write("]\n")


def _as_text(cell: object) -> object:
    is_formula = isinstance(cell, str) and (cell.lstrip().startswith(("=", "+", "-", "@")) or cell[:1] in ("\t", "\r"))
    return f"'{cell}" if is_formula else cell
