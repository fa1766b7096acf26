"""`windetl report`."""

from pathlib import Path
from typing import Annotated

import typer

from windetl.cli.common import say, warehouse


def report(
    context: typer.Context,
    kind: Annotated[str, typer.Argument(metavar="KIND", help="The report. `windetl status` lists those on offer.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Its suffix picks the format.")],
    site: Annotated[str | None, typer.Option(metavar="NAME", help="The site to report on.")] = None,
    dataset: Annotated[str | None, typer.Option(metavar="NAME", help="The dataset to report on.")] = None,
) -> None:
    """Write a report.

    Example: windetl report validation --site lhb -o lhb.html
    """
    say(f"Wrote {warehouse(context).report(kind, output, site=site, dataset=dataset)}")
