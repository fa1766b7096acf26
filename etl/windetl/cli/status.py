"""`windetl status`."""

import textwrap
from typing import Annotated

import typer

from windetl.cli.common import print_table, warehouse
from windetl.progress import say


def status(
    context: typer.Context,
    findings: Annotated[bool, typer.Option(help="Check each site, which takes seconds unless it is refreshed.")] = True,
) -> None:
    """Show the sites, series, periods and loads, what can be reported, and the findings.

    Example: windetl --db farm.duckdb status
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
