"""`windetl sql`."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, TextIO

import typer

from windetl.cli.common import warehouse
from windetl.cli.rows import Format, write_text
from windetl.errors import WindetlError
from windetl.files import replacing
from windetl.progress import say

_SUFFIXES: dict[str, Format] = {".csv": "csv", ".json": "json", ".parquet": "parquet"}


def sql(
    context: typer.Context,
    query: Annotated[
        str | None, typer.Argument(metavar="[QUERY]", help="DuckDB SQL. Without it: stdin, or a prompt.")
    ] = None,
    file: Annotated[Path | None, typer.Option("--file", "-f", metavar="FILE", help="Read the SQL from here.")] = None,
    form: Annotated[
        Format | None, typer.Option("--format", help="By default the suffix of --output, or table.")
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file.")] = None,
    write: Annotated[bool, typer.Option("--write", help="Allow the query to change the warehouse.")] = False,
    listing: Annotated[bool, typer.Option("--list", help="List the relations and functions.")] = False,
    describe: Annotated[str | None, typer.Option(metavar="NAME", help="List the columns of a relation.")] = None,
) -> None:
    """Run a query, or open a prompt.

    Example: windetl sql "select * from annual where complete" --format csv
    """
    handle = warehouse(context)
    form = form or _SUFFIXES.get(output.suffix.lower() if output else "", "table")
    if (query is not None) + (file is not None) + listing + (describe is not None) > 1:
        raise WindetlError("Give only one of QUERY, --file, --list and --describe.")
    if form == "parquet" and (output is None or listing or describe):
        raise WindetlError("--format parquet needs a query and a file: add -o FILE.")
    if output and output.exists() and handle.path.exists() and output.samefile(handle.path):
        raise WindetlError("is the warehouse itself. Give -o another file.", path=output)
    with ExitStack() as stack:
        if listing or describe is not None:
            entries = handle.relations() if describe is None else handle.describe(describe)
            write_text(list(entries[0]), [list(row.values()) for row in entries], form, _stream(stack, output))
        elif query is None and file is None and sys.stdin.isatty():
            if output:
                raise WindetlError("-o needs a query: give QUERY or --file.")
            from windetl.cli.prompt import run_prompt

            run_prompt(handle, form, write=write)
        elif (result := stack.enter_context(handle.query(_read_sql(query, file), write=write, tell=say))) is not None:
            if output and form == "parquet":
                result.write_parquet(str(stack.enter_context(replacing(output))))
            else:
                from windetl.database.fetching import python_rows

                write_text(result.columns, python_rows(result), form, _stream(stack, output))


def _read_sql(query: str | None, file: Path | None) -> str:
    if query is not None and query.lower().endswith(".sql") and len(query.split()) == 1:
        file = Path(query)
    try:
        if file is not None:
            return file.read_text(encoding="utf-8-sig")
        return sys.stdin.read().removeprefix("\ufeff") if query is None or query == "-" else query
    except OSError as error:
        raise WindetlError(f"{file or 'stdin'}: cannot be read: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise WindetlError(f"{file or 'stdin'}: is not UTF-8 text.") from error


def _stream(stack: ExitStack, output: Path | None) -> TextIO:
    if output is None:
        return sys.stdout
    return stack.enter_context(stack.enter_context(replacing(output)).open("w", encoding="utf-8", newline=""))
