"""`windetl init`, `windetl run` and `windetl schedule`."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr
from pathlib import Path
from typing import Annotated, Literal

import typer

from windetl.cli.common import print_table
from windetl.cli.places import overrides_of
from windetl.errors import WindetlError, cause
from windetl.progress import say
from windetl.wording import quoted

ProjectFile = Annotated[Path, typer.Argument(metavar="[PROJECT.toml]", help="The project file.")]
_DEFAULT = Path("windetl.toml")


def init(
    path: Annotated[Path, typer.Argument(metavar="[PROJECT.toml]", help="The file to write.")] = _DEFAULT,
) -> None:
    """Write a commented project file to start from.

    Example: windetl init farm.toml
    """
    from windetl.operation.starter import write_starter

    written = write_starter(path)
    say(f"Wrote {written}. Edit it, then: windetl run {quoted(written.as_posix())}")


def run(
    context: typer.Context,
    path: ProjectFile = _DEFAULT,
    force: Annotated[bool, typer.Option("--force", help="Try failed files again, and write every report.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print what would happen to each file.")] = False,
    log: Annotated[Path | None, typer.Option(metavar="FILE.log", help="Append the messages to this file.")] = None,
) -> None:
    """Make one pass: load new and changed files, and write the reports that are due.

    Example: windetl run farm.toml
    """
    from windetl.operation.passes import run_pass
    from windetl.operation.project import read_project

    with _logging_to(log) if log else nullcontext():
        outcome = run_pass(read_project(path, overrides_of(context)), force=force, dry_run=dry_run, tell=say)
    if outcome.plan:
        rows = [row | {"loads": " ".join(map(str, row["loads"]))} for row in outcome.plan]
        print_table(list(rows[0]), [list(row.values()) for row in rows])
    if dry_run:
        say("This was a dry run: nothing was changed." + " The project has no files." * (not outcome.plan))
    if outcome.problems:
        raise typer.Exit(1)


@contextmanager
def _logging_to(path: Path) -> Iterator[None]:
    """Append the messages to a file, and with them the error that ends the command."""
    if path.suffix.lower() != ".log":
        raise WindetlError("a log's name must end in .log.", path=path, option="log")
    try:
        file = path.open("a", encoding="utf-8", errors="backslashreplace", buffering=1)
    except OSError as error:
        raise WindetlError(f"cannot be written: {cause(error)}", path=path) from error
    with file, redirect_stderr(file):
        try:
            yield
        except Exception as error:
            say(f"Error: {error}" if isinstance(error, WindetlError) else traceback.format_exc())
            raise


def schedule(
    context: typer.Context,
    path: ProjectFile = _DEFAULT,
    scheduler: Annotated[
        Literal["cron", "systemd", "windows"] | None,
        typer.Option(
            "--print", metavar="cron|systemd|windows", help="Print what that scheduler needs instead. Installs nothing."
        ),
    ] = None,
) -> None:
    """Stay in the foreground and make passes, until interrupted.

    Example: windetl schedule farm.toml --print cron
    """
    if scheduler is None:
        from windetl.operation.scheduler import keep_running

        keep_running(path, overrides_of(context), tell=say)
    else:
        from windetl.operation.project import read_project
        from windetl.operation.recipes import recipe

        print(recipe(scheduler, read_project(path, overrides_of(context))))
