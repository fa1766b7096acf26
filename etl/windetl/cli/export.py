"""`windetl export`."""

from pathlib import Path
from typing import Annotated

import typer

from windetl.cli.places import warehouse
from windetl.progress import say
from windetl.wording import counted


def export(
    context: typer.Context,
    target: Annotated[Path, typer.Argument(metavar="TARGET", help="FILE.duckdb, or a folder for Parquet files.")],
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Just this relation, in full; records too. Repeatable.")
    ] = None,
) -> None:
    """Write every result as a plain table, for a BI tool.

    Example: windetl export results.duckdb
    """
    tables = warehouse(context).export(target, only=only or ())
    say(f"Wrote {target}: {counted(len(tables), 'table')}, {counted(sum(table.rows for table in tables), 'row')}.")
    if cut := [table for table in tables if table.left_out]:
        say(
            f"{len(cut)} tables have only those nodes of the large grid {cut[0].left_out} that serve a site: "
            "export_contents lists them, and --only NAME writes one in full."
        )
