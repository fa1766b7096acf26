"""`windetl fetch`."""

from pathlib import Path
from typing import Annotated

import typer

from windetl.cli.places import warehouse


def fetch(
    context: typer.Context,
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="merra2 (NASA POWER; needs no key), era5 (the Climate Data Store; needs your key) "
            "or open-meteo (ERA5, for non-commercial use).",
        ),
    ],
    site: Annotated[str, typer.Option(metavar="NAME", help="The site. It must have a position.")],
    first_year: Annotated[
        int | None,
        typer.Option("--from", metavar="YEAR", help="The first year. Default: that of the long-term window."),
    ] = None,
    last_year: Annotated[
        int | None, typer.Option("--to", metavar="YEAR", help="The last year. Default: on to the present.")
    ] = None,
    folder: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the replies are kept. Default: fetched, by the warehouse.")
    ] = None,
) -> None:
    """Download the reanalysis that a site lacks, at the nodes around it, and load it.

    Example: windetl fetch merra2 --site lhb
    """
    warehouse(context).fetch(source, site=site, first_year=first_year, last_year=last_year, folder=folder)
