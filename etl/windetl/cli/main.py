"""The `windetl` command: gathers the commands and turns a user's mistake into one message."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from windetl.cli import (
    assess,
    demo,
    export,
    fetch,
    housekeeping,
    load,
    project,
    refresh,
    report,
    site,
    sql,
    status,
    tab,
)
from windetl.cli.help import Command, Group
from windetl.cli.places import Custom, Db, WarehouseCommand
from windetl.errors import WindetlError
from windetl.interrupts import is_interrupt
from windetl.version import __version__

_SECTIONS = {
    "Start here": ["demo", "assess"],
    "Load data": ["load", "fetch", "site"],
    "Get results": ["status", "report", "sql", "export", "tab", "refresh"],
    "Keep reports current": ["init", "run", "schedule"],
    "Take data out": ["unload", "restore", "purge", "dataset"],
}


class _Commands(Group):
    sections = _SECTIONS


app = typer.Typer(cls=_Commands, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
app.add_typer(load.app, name="load")
app.command(cls=Command)(demo.demo)
app.command(cls=Command)(project.init)
_on_warehouse = app.command(cls=WarehouseCommand)
_on_warehouse(assess.assess)
_on_warehouse(fetch.fetch)
_on_warehouse(site.site)
_on_warehouse(status.status)
_on_warehouse(report.report)
_on_warehouse(sql.sql)
_on_warehouse(export.export)
_on_warehouse(tab.tab)
_on_warehouse(refresh.refresh)
_on_warehouse(project.run)
_on_warehouse(project.schedule)
_on_warehouse(housekeeping.unload)
_on_warehouse(housekeeping.restore)
_on_warehouse(housekeeping.purge)
_on_warehouse(site.dataset)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"windetl {__version__}")
        raise typer.Exit


@app.callback()
def options(
    db: Db = None,
    custom: Custom = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """How well a reanalysis represents a wind site, and what the site will produce. Start with `windetl demo`."""


def launch() -> None:
    """Run the command line as a process of its own."""
    # Importing the libraries makes a million objects that live until exit: collecting among them finds nothing.
    gc.set_threshold(200_000)
    try:
        main()
    finally:
        gc.freeze()


def main(arguments: list[str] | None = None) -> None:
    """Run the command line."""
    # The fits multiply many small matrices, where waiting threads cost several times what they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _use_utf8()
    try:
        # On Windows, Typer would expand a glob itself, even a quoted one.
        app(arguments, prog_name="windetl", windows_expand_args=False)
    except WindetlError as error:
        print(f"Error: {error}", file=sys.stderr)
        raise SystemExit(1) from None
    except (KeyboardInterrupt, RuntimeError) as error:
        if not is_interrupt(error):
            raise
        raise SystemExit(130) from None
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes stdout on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise SystemExit(1) from None


def _use_utf8() -> None:
    """Write UTF-8. Windows gives a pipe or a file its old code page, which makes no valid JSON."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
