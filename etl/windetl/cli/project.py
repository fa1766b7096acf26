"""`windetl init`, `windetl run` and `windetl schedule`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from windetl.progress import say

if TYPE_CHECKING:
    from windetl.operation.project import Overrides

ProjectFile = Annotated[Path, typer.Argument(metavar="PROJECT.toml", help="The project file.")]


def init(
    path: Annotated[Path, typer.Argument(metavar="[PROJECT.toml]", help="The file to write.")] = Path("windetl.toml"),
) -> None:
    """Write a commented project file to start from.

    Example: windetl init farm.toml
    """
    from windetl.operation.starter import write_starter

    written = write_starter(path)
    say(f"Wrote {written}. Edit it, then: windetl run {written}")


def run(
    context: typer.Context,
    path: ProjectFile,
    force: Annotated[bool, typer.Option("--force", help="Try failed files again, and write every report.")] = False,
) -> None:
    """Make one pass: load new and changed files, and write the reports that are due.

    Example: windetl run farm.toml
    """
    from windetl.operation.passes import run_pass
    from windetl.operation.project import read_project

    if run_pass(read_project(path, _overrides(context)), force=force, tell=say).problems:
        raise typer.Exit(1)


def schedule(
    context: typer.Context,
    path: ProjectFile,
    scheduler: Annotated[
        Literal["cron", "systemd", "windows"] | None,
        typer.Option("--print", help="Print a cron line, systemd timer or Windows task instead. Installs nothing."),
    ] = None,
) -> None:
    """Stay in the foreground and make passes, until interrupted.

    Example: windetl schedule farm.toml --print cron
    """
    if scheduler is None:
        from windetl.operation.scheduler import keep_running

        keep_running(path, _overrides(context), tell=say)
    else:
        from windetl.operation.project import read_project
        from windetl.operation.recipes import recipe

        print(recipe(scheduler, read_project(path, _overrides(context))))


def _overrides(context: typer.Context) -> "Overrides":
    """An option on the command line beats the project file, which beats the environment."""
    from windetl.operation.project import Overrides

    root = context.find_root()
    found: dict[str, dict[str, Path]] = {"COMMANDLINE": {}, "ENVIRONMENT": {}}
    for option, key in (("db", "warehouse"), ("custom", "custom")):
        if (source := root.get_parameter_source(option)) and source.name in found:
            found[source.name][key] = Path(root.params[option]).absolute()
    return Overrides(found["COMMANDLINE"], found["ENVIRONMENT"])
