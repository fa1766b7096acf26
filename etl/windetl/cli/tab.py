"""`windetl tab`."""

from pathlib import Path
from typing import Annotated

import typer

from windetl.cli.places import warehouse
from windetl.progress import say


def tab(
    context: typer.Context,
    series: Annotated[str, typer.Argument(metavar="SERIES", help="As `windetl status` lists it.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The .tab file.")],
) -> None:
    """Write a series' seasonally balanced wind climate as a WAsP .tab file.

    Example: windetl tab hill/Spd80mN -o hill.tab
    """
    climate = warehouse(context).tab(series, output)
    for warning in climate.warnings:
        say(f"Warning: {warning}")
    say(f"Wrote {output}: mean {climate.mean_speed_ms:.3f} m/s at {climate.height_m:g} m")
