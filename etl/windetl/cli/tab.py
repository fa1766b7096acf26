"""`windetl tab`."""

from pathlib import Path
from typing import Annotated

import typer


def tab(
    context: typer.Context,
    series: Annotated[str, typer.Argument(metavar="SERIES", help="As `windetl status` lists it.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The .tab file.")],
) -> None:
    """Write a series' seasonally balanced wind climate as a WAsP .tab file.

    Example: windetl tab hill/Spd80mN -o hill.tab
    """
    raise NotImplementedError
