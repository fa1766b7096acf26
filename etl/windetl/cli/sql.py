"""`windetl sql`."""

import csv
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TextIO

import typer

from windetl.cli.common import format_table, warehouse
from windetl.errors import WindetlError
from windetl.files import replacing

if TYPE_CHECKING:
    from duckdb import DuckDBPyRelation

Format = Literal["table", "csv", "json", "parquet"]
_SUFFIXES: dict[str, Format] = {".csv": "csv", ".json": "json", ".parquet": "parquet"}


def sql(
    context: typer.Context,
    query: Annotated[str, typer.Argument(metavar="QUERY", help="DuckDB SQL.")],
    form: Annotated[
        Format | None, typer.Option("--format", help="By default the suffix of --output, or table.")
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file.")] = None,
    write: Annotated[bool, typer.Option("--write", help="Allow the query to change the warehouse.")] = False,
) -> None:
    """Run a query.

    Example: windetl sql "select * from annual where complete" --format csv
    """
    form = form or _SUFFIXES.get(output.suffix.lower() if output else "", "table")
    if form == "parquet" and output is None:
        raise WindetlError("--format parquet needs a file: add -o FILE.")
    if output and output.resolve() == context.obj.resolve():
        raise WindetlError(f"{output}: is the warehouse itself. Give -o another file.")
    with ExitStack() as stack:
        result = stack.enter_context(warehouse(context).query(query, write=write))
        if result is None:
            return
        if output is None:
            write_text(result, form, sys.stdout)
            return
        scratch = stack.enter_context(replacing(output))
        if form == "parquet":
            _write_parquet(result, scratch)
        else:
            write_text(result, form, stack.enter_context(scratch.open("w", encoding="utf-8", newline="")))


def write_text(result: "DuckDBPyRelation", form: Format, stream: TextIO) -> None:
    """Write a result as a table, CSV, or a JSON array of row objects."""
    from windetl.rendering.values import to_json

    names = result.columns
    rows = result.iter_rows()
    if form == "table":
        print(format_table(names, list(rows)), file=stream)
    elif form == "csv":
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(names)
        writer.writerows(rows)
    else:
        keys = [name if name not in names[:i] else f"{name}_{i}" for i, name in enumerate(names)]
        stream.write("[")
        for i, row in enumerate(rows):
            stream.write((",\n " if i else "") + to_json(dict(zip(keys, row, strict=True))))
        stream.write("]\n")


def _write_parquet(result: "DuckDBPyRelation", path: Path) -> None:
    import pyarrow.parquet as pq

    reader = result.to_arrow_reader()
    with pq.ParquetWriter(path, reader.schema) as writer:
        for batch in reader:
            writer.write_batch(batch)
