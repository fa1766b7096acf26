"""`windetl sql`."""

import io
import sys
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, TextIO

import typer

from windetl.cli.places import warehouse
from windetl.cli.rows import Format, write_text
from windetl.errors import WindetlError
from windetl.files import replacing
from windetl.progress import say

_SUFFIXES: dict[str, Format] = {".csv": "csv", ".json": "json", ".parquet": "parquet", ".xlsx": "xlsx"}
_SUFFIXES |= dict.fromkeys(("", ".txt", ".log"), "table")
_BINARY = ("parquet", "xlsx")
# These promise a format that no --format gives.
_FOREIGN = (".xls", ".xlsm", ".xlsb", ".ods", ".pdf", ".html", ".duckdb", ".ddb", ".db", ".gz", ".zip", ".arrow")


def sql(
    context: typer.Context,
    query: Annotated[
        str | None, typer.Argument(metavar="[QUERY]", help="DuckDB SQL. Without it: stdin, or a prompt.")
    ] = None,
    file: Annotated[Path | None, typer.Option("--file", "-f", metavar="FILE", help="Read the SQL from here.")] = None,
    form: Annotated[
        Format | None,
        typer.Option(
            "--format",
            metavar="FORMAT",
            help="table, csv, json, parquet or xlsx. Default: the suffix of --output, or table.",
        ),
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file.")] = None,
    for_excel: Annotated[
        bool,
        typer.Option("--for-excel", help="In CSV, mark the UTF-8, and keep text such as =1+1 from being a formula."),
    ] = False,
    write: Annotated[bool, typer.Option("--write", help="Allow the query to change the warehouse.")] = False,
    listing: Annotated[bool, typer.Option("--list", help="List the relations and functions.")] = False,
    describe: Annotated[str | None, typer.Option(metavar="NAME", help="List the columns of a relation.")] = None,
) -> None:
    """Run a SQL query, or open a prompt.

    Example: windetl sql "select * from annual where complete" --format csv
    """
    handle = warehouse(context)
    form = _format(form, output)
    if (query is not None) + (file is not None) + listing + (describe is not None) > 1:
        raise WindetlError("Give only one of QUERY, --file, --list and --describe.")
    if form in _BINARY and (output is None or (form == "parquet" and (listing or describe))):
        raise WindetlError(f"--format {form} needs a query and a file: add -o FILE.")
    if for_excel and form not in ("csv", "xlsx"):
        raise WindetlError("--for-excel goes with CSV: add --format csv.")
    if output:
        from windetl.rendering.guard import check_outputs

        check_outputs([output], handle.path)
    with ExitStack() as stack:

        def put(names: list[str], rows: Iterable[Sequence[object]]) -> None:
            if output and form == "xlsx":
                from windetl.rendering.workbook import write_rows

                write_rows(names, rows, stack.enter_context(replacing(output)))
            else:
                write_text(names, rows, form, _stream(stack, output), for_excel=for_excel)

        if listing or describe is not None:
            entries = handle.relations() if describe is None else handle.describe(describe)
            put(list(entries[0]), [list(row.values()) for row in entries])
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

                put(result.columns, python_rows(result))


def _format(form: Format | None, output: Path | None) -> Format:
    """Return the format to write. A file never gets one that its suffix belies."""
    suffix = output.suffix.lower() if output else ""
    named = _SUFFIXES.get(suffix)
    if suffix in _FOREIGN or not (form or named):
        raise WindetlError(
            "the suffix picks the format, and must be .csv, .json, .parquet, .xlsx or .txt."
            + " With another, give --format." * (suffix not in _FOREIGN),
            path=output,
        )
    if form and named not in (form, None, "table") and (form in _BINARY or named in _BINARY):
        raise WindetlError(f"the suffix says {named}, but --format says {form}.", path=output)
    return form or named or "table"


def _read_sql(query: str | None, file: Path | None) -> str:
    if query is not None and query.lower().endswith(".sql") and len(query.split()) == 1:
        file = Path(query)
    try:
        if file is not None:
            return file.read_text(encoding="utf-8-sig")
        if isinstance(sys.stdin, io.TextIOWrapper) and (query is None or query == "-"):
            sys.stdin.reconfigure(encoding="utf-8", errors="strict")
        return sys.stdin.read().removeprefix("\ufeff") if query is None or query == "-" else query
    except OSError as error:
        raise WindetlError(f"{file or 'stdin'}: cannot be read: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise WindetlError(f"{file or 'stdin'}: is not UTF-8 text.") from error


def _stream(stack: ExitStack, output: Path | None) -> TextIO:
    if output is None:
        return sys.stdout
    return stack.enter_context(stack.enter_context(replacing(output)).open("w", encoding="utf-8", newline=""))
