"""`windetl site`."""

from typing import Annotated

import typer

from windetl.cli.common import print_table, warehouse
from windetl.errors import WindetlError


def site(
    context: typer.Context,
    name: Annotated[str, typer.Argument(metavar="NAME", help="The site.")],
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Store a setting. An empty value restores the default."),
    ] = None,
) -> None:
    """Show or store a site's settings.

    Example: windetl site lhb --set hub_height_m=80 --set min_coverage=0.9
    """
    values = {}
    for assignment in assignments or []:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise WindetlError(f"--set needs KEY=VALUE, not {assignment!r}.")
        values[key.strip()] = value
    if values:
        warehouse(context).set_settings(name, values)
    rows = [row for row in warehouse(context).settings(name) if not values or row["key"] in values]
    print_table(
        ["key", "value", "source", "meaning"],
        [[r["key"], r["value"], "default" if r["is_default"] else "set", r["description"]] for r in rows],
    )
