"""`windetl unload`, `windetl restore` and `windetl purge`."""

from typing import Annotated

import typer

from windetl.cli.common import Yes, confirm, format_table
from windetl.cli.places import warehouse
from windetl.errors import WindetlError
from windetl.progress import say
from windetl.wording import counted

_LOADS = typer.Argument(metavar="LOAD_ID...", help="As `windetl status` lists them.")


def unload(context: typer.Context, load_id: Annotated[list[int], _LOADS]) -> None:
    """Set loads aside, and bring back any values they replaced.

    Example: windetl unload 3
    """
    for number in load_id:
        load = warehouse(context).unload(number)
        say(f"Unloaded load {number}: {load['file']}")
        for line in [*load["lost"], f"It is set aside: `windetl restore {number}` brings it back."]:
            say(f"  {line}")
        for project in load["projects"]:
            say(f"  The next pass of {project} loads the file again, if it is still among that project's files.")


def restore(context: typer.Context, load_id: Annotated[list[int], _LOADS]) -> None:
    """Bring back loads that were set aside.

    Example: windetl restore 3
    """
    for number in load_id:
        load = warehouse(context).restore(number)
        say(f"Restored load {number}: {load['file']}")
        if load["superseded"]:
            say(f"  Newer loads win over {counted(load['superseded'], 'reading')} of it, until they are unloaded.")
        for other in load["replaced"]:
            say(f"  Load {other} is of the same file, and is set aside in its place.")
        for line in load["lost"]:
            say(f"  {line}")


def purge(
    context: typer.Context,
    load_id: Annotated[
        list[int] | None, typer.Argument(metavar="[LOAD_ID...]", help="As `windetl status` lists them.")
    ] = None,
    older_than: Annotated[
        float | None, typer.Option(metavar="DAYS", min=0, help="All that were set aside this long ago; 0 for all.")
    ] = None,
    yes: Yes = False,
) -> None:
    """Destroy loads that were set aside.

    Example: windetl purge --older-than 365
    """
    if not load_id and older_than is None:
        raise WindetlError("Name the loads to purge, or give --older-than DAYS.")
    handle = warehouse(context)
    if not (loads := handle.purge(load_id or (), older_than=older_than, dry_run=True)):
        say("Nothing has been set aside for that long.")
        return
    table = format_table(list(loads[0]), [list(load.values()) for load in loads])
    confirm(f"{table}\nPurging destroys what is set aside of {counted(len(loads), 'load')}.", yes=yes)
    say(f"Purged {counted(len(handle.purge([load['load_id'] for load in loads])), 'load')}.")
