"""`windetl site` and `windetl dataset`."""

from typing import Annotated, Any

import typer

from windetl.cli.common import Yes, confirm, print_table
from windetl.cli.places import warehouse
from windetl.errors import WindetlError
from windetl.progress import say
from windetl.wording import counted

Rename = Annotated[str | None, typer.Option(metavar="NEW", help="Give it, and its series, this name.")]
Delete = Annotated[bool, typer.Option("--delete", help="Destroy it with all its loads, also those set aside.")]


def site(
    context: typer.Context,
    name: Annotated[str, typer.Argument(metavar="NAME", help="The site.")],
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Store a setting. An empty value restores the default."),
    ] = None,
    rename: Rename = None,
    delete: Delete = False,
    yes: Yes = False,
) -> None:
    """Show or store a site's settings, or rename or delete it.

    Example: windetl site lhb --set hub_height_m=80 --set min_coverage=0.9
    """
    if rename is not None or delete:
        if assignments:
            raise WindetlError("Give only one of --set, --rename and --delete.")
        _change(context, "site", name, rename, delete=delete, yes=yes)
        return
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


def dataset(
    context: typer.Context,
    name: Annotated[str, typer.Argument(metavar="NAME", help="The dataset.")],
    rename: Rename = None,
    delete: Delete = False,
    yes: Yes = False,
) -> None:
    """Say what a dataset holds, or rename or delete it.

    Example: windetl dataset era --rename era5
    """
    _change(context, "dataset", name, rename, delete=delete, yes=yes)


def _change(context: typer.Context, noun: str, name: str, new: str | None, *, delete: bool, yes: bool) -> None:
    if new is not None and delete:
        raise WindetlError("Give only one of --rename and --delete.")
    handle = warehouse(context)
    subject: dict[str, Any] = {noun: name}
    held = handle.delete(**subject, dry_run=True)
    parts = [counted(held["loads"], "load"), f"{held['series']:,} series", counted(held["readings"], "reading")]
    parts += [counted(held["settings"], "setting")] * (noun == "site")
    contents = f"{', '.join(parts)} and {counted(held['set_aside'], 'load')} set aside"
    if new is not None:
        handle.rename(new, **subject)
        say(f"Renamed the {noun} {name} to {new}.")
    elif delete:
        confirm(f"Deleting the {noun} {name} destroys its {contents}.", yes=yes)
        handle.delete(**subject)
        say(f"Deleted the {noun} {name}.")
    else:
        print(f"{name}: {contents}.")
        return
    for project in held["projects"]:
        say(f"If {project} still names {name}, change that before its next pass, which would load the files again.")
