"""`windetl refresh`."""

from typing import Annotated

import typer

from windetl.cli.places import warehouse
from windetl.progress import say


def refresh(
    context: typer.Context,
    site: Annotated[str | None, typer.Option(metavar="NAME", help="Only this site.")] = None,
) -> None:
    """Store the fitted results, for speed and for other DuckDB clients.

    Example: windetl refresh --site lhb
    """
    done = warehouse(context).refresh(site)
    if stored := [*done.sites, *done.datasets]:
        say(f"Stored the results of {', '.join(stored)} in the schema results.")
    else:
        say("The stored results are current." if done.n_current else "The warehouse holds no site or dataset.")
