"""`windetl assess`."""

import os
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windetl.cli.common import print_table
from windetl.cli.places import overrides_of
from windetl.progress import say
from windetl.wording import counted, quoted

if TYPE_CHECKING:
    from windetl.assessing.assess import Assessment
    from windetl.database.session import Row

# From this many, the files of a folder that were taken alike are one line.
_MANY = 12


def assess(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Folders, files, archives or globs.")],
    site: Annotated[str, typer.Option(metavar="NAME", help="The site that the files are of.")],
    lat: Annotated[
        float | None, typer.Option(metavar="DEGREES", help="Its latitude, north, where no file gives it.")
    ] = None,
    lon: Annotated[float | None, typer.Option(metavar="DEGREES", help="Its longitude, east.")] = None,
    fetch: Annotated[
        bool, typer.Option("--fetch", help="Download MERRA-2 too, and ERA5 if you have a key for it.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Folder for the project file, warehouse and reports. Default: NAME-assessment."
        ),
    ] = None,
) -> None:
    """Load a folder of files as they came, and write every report that they allow.

    It tells from its content what each file is, and leaves a project file to edit and run again.

    Example: windetl assess data-room --site farm
    """
    from windetl.assessing.assess import assess

    done = assess(paths, site=site, lat=lat, lon=lon, fetch=fetch, out=out, overrides=overrides_of(context), tell=say)
    rows = _folded(done.files)
    print_table(["file", "taken for", "why"], [[row["file"], _taken_for(row), _short(row["reason"])] for row in rows])
    for row in done.files:
        if row["line"]:
            say(f"\nPassed over: {row['file']}. {row['reason']} To take it, check and add:")
            say(textwrap.indent(row["line"], "    "))
    print()
    tell_reports(done)
    if done.problems:
        say(
            f"\nError: {done.problems[0]}"
            if len(done.problems) == 1
            else f"\nError: {len(done.problems)} things failed."
        )
        raise typer.Exit(1)


def tell_reports(done: "Assessment") -> None:
    """Print the reports, the summary first, and say what is missing and how to go on."""
    for _, path in sorted(done.reports.items(), key=lambda item: item[0] != "summary"):
        print(_shown(path))
    for kind, reason in done.missing.items():
        say(f"No {kind} report: {reason}")
    if "summary" in done.reports:
        say(f"\nRead {_shown(done.reports['summary'])} first.")
    project = quoted(_shown(done.project))
    say(f"To give an option or a setting, or to take another file, edit {project}, then: windetl run {project}")


def _shown(path: Path) -> str:
    here = Path(os.path.realpath("."))
    return (path.relative_to(here) if path.is_relative_to(here) else path).as_posix()


def _taken_for(row: "Row") -> str:
    if row["state"] in ("taken", "listed"):
        return str(row["kind"]) + (f" ({row['dataset']})" if row["dataset"] else "")
    return {"archive": "unpacked", "doubtful": "passed over: doubtful"}.get(row["state"], "passed over")


def _short(reason: str) -> str:
    return textwrap.shorten(reason, 100, placeholder=" ...")


def _folded(files: "list[Row]") -> "list[Row]":
    groups: dict[object, list[Row]] = {}
    for row in files:
        groups.setdefault((row["file"].rpartition("/")[0], _taken_for(row), row["reason"]), []).append(row)
    rows: list[Row] = []
    for own in groups.values():
        more = f"{own[0]['file']} and {counted(len(own) - 1, 'more file')}"
        rows += own if len(own) < _MANY else [own[0] | {"file": more}]
    return sorted(rows, key=lambda row: (row["state"] not in ("taken", "listed"), row["file"]))
