"""`windetl report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windetl.cli.places import warehouse
from windetl.errors import WindetlError
from windetl.progress import say
from windetl.wording import counted

if TYPE_CHECKING:
    from windetl.api import Warehouse


def _kinds(incomplete: str) -> list[str]:
    from windetl.rendering.kinds import all_reports

    return sorted({report.kind for report in all_reports() if report.kind.startswith(incomplete)})


def report(
    context: typer.Context,
    kind: Annotated[
        str,
        typer.Argument(
            metavar="KIND",
            autocompletion=_kinds,
            help="summary, yield, operations, validation, quality, energy, variability, climate, conditions, "
            "atlas, or one of your own.",
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The file to write: .html, .pdf, .xlsx or .json.")
    ],
    site: Annotated[str | None, typer.Option(metavar="NAME", help="The site to report on.")] = None,
    dataset: Annotated[str | None, typer.Option(metavar="NAME", help="The dataset to report on.")] = None,
    period: Annotated[
        str | None,
        typer.Option(
            "--period",
            "--month",
            metavar="MONTHS",
            help="For operations: 2024-03, 2024-Q1, 2024, 2023-07..2024-06, last-month or last-12-months.",
        ),
    ] = None,
    files: Annotated[
        list[str] | None,
        typer.Option(
            metavar="GLOB", help="For the atlas: grid files to summarise first, without storing their values. Quote it."
        ),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler whose workers are to read --files.")
    ] = None,
) -> None:
    """Write a report as HTML, PDF, Excel or JSON.

    Example: windetl report validation --site lhb -o lhb.html
    """
    handle = warehouse(context)
    if files:
        if kind != "atlas" or dataset is None:
            raise WindetlError("--files goes with `windetl report atlas --dataset NAME`. Other reports need a load.")
        _check_before_the_work(handle, output, site)
        _summarise(handle, files, dataset, scheduler)
    elif scheduler is not None:
        raise WindetlError("--scheduler needs --files: workers read grid files, not the warehouse.")
    say(f"Wrote {handle.report(kind, output, site=site, dataset=dataset, period=period)}")


def _check_before_the_work(handle: "Warehouse", output: Path, site: str | None) -> None:
    from windetl.rendering.guard import check_outputs
    from windetl.rendering.writers import find_writer

    find_writer(output)
    check_outputs([output], handle.path)
    if site is not None:
        handle.settings(site)


def _summarise(handle: "Warehouse", files: list[str], dataset: str, scheduler: str | None) -> None:
    done = handle.summarise(files, dataset=dataset, scheduler=scheduler)
    count = counted(done.n_files, "file")
    if done.load_id is None:
        say(f"{count}: already summarised; nothing changed.")
    else:
        say(f"{count}: summarised as load {done.load_id}, {done.readings:,} readings of {done.n_series:,} series.")
    notes = [("understood", note) for note in done.understood] + [("assumed", note) for note in done.assumed]
    notes += [("replaced", f"load {load_id}, whose files were all read again") for load_id in done.replaced]
    notes += [("also", f"the atlas covers all the files of load {load_id}") for load_id in done.other_loads]
    for label, note in notes:
        say(f"  {label:<11} {note}")
