"""`windetl status`."""

import textwrap
from typing import Annotated

import typer

from windetl.cli.common import print_table
from windetl.cli.places import warehouse
from windetl.progress import say


def status(
    context: typer.Context,
    findings: Annotated[
        bool, typer.Option(help="Check each site, as by default. That takes seconds unless it is refreshed.")
    ] = True,
) -> None:
    """Show what is loaded, what can be reported, and what is in doubt.

    Example: windetl status --db farm.duckdb
    """
    from windetl.database.findings import in_words

    found = warehouse(context).status(findings=findings)
    sections = {title: rows for title, rows in vars(found).items() if rows and title != "findings"}
    if not sections:
        say("The warehouse is empty. See `windetl load --help`.")
    for title, rows in sections.items():
        print(title.capitalize().replace("_", " "))
        print_table(list(rows[0]), [list(row.values()) for row in rows])
        print()
    if found.findings:
        print("Findings")
    for row in found.findings:
        print(f"{row['site']}  {row['severity']}  {row['code']}")
        print(textwrap.indent(in_words(row), "  "))
