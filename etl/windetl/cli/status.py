"""`windetl status`."""

import typer

from windetl.cli.common import print_table, say, warehouse


def status(context: typer.Context) -> None:
    """Show the sites, series, periods and loads, and what can be reported.

    Example: windetl --db farm.duckdb status
    """
    sections = {title: rows for title, rows in vars(warehouse(context).status()).items() if rows}
    if not sections:
        say("The warehouse is empty. See `windetl load --help`.")
    for title, rows in sections.items():
        print(title.capitalize())
        print_table(list(rows[0]), [list(row.values()) for row in rows])
        print()
