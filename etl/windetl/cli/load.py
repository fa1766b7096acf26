"""`windetl load`."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from windetl.cli.help import Group
from windetl.cli.places import WarehouseCommand, warehouse
from windetl.errors import WindetlError
from windetl.progress import say
from windetl.wording import duration

if TYPE_CHECKING:
    from windetl.loading.summary import LoadSummary

app = typer.Typer(
    cls=Group,
    no_args_is_help=True,
    help="Load files of one kind, such as SCADA or a reanalysis.",
    rich_markup_mode=None,
)

Files = Annotated[list[str], typer.Argument(metavar="FILE...", help="Files, folders or globs.")]
Site = Annotated[str, typer.Option(metavar="NAME", help="The site. Its first load creates it.")]
Zone = Annotated[str | None, typer.Option(metavar="ZONE", help="Zone of the stamps, such as Europe/Paris.")]
DateOrder = Annotated[
    Literal["dmy", "mdy", "ymd"] | None, typer.Option(metavar="dmy|mdy|ymd", help="Order of day, month and year.")
]
PowerUnit = Annotated[str | None, typer.Option(metavar="UNIT", help="W, kW or MW; for an energy, Wh, kWh or MWh.")]
IgnoreOffsets = Annotated[bool, typer.Option("--ignore-offsets", help="Drop offsets such as +01:00 from the stamps.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would be loaded, and store nothing.")]
Latitude = Annotated[float | None, typer.Option(metavar="DEGREES", help="Latitude, north.")]
Longitude = Annotated[float | None, typer.Option(metavar="DEGREES", help="Longitude, east.")]
Height = Annotated[float | None, typer.Option(metavar="METRES", help="Height of a wind whose column gives none.")]
Stamp = Annotated[
    Literal["start", "middle", "end", "instant"] | None,
    typer.Option(metavar="MOMENT", help="What a stamp marks: the start, middle or end of its interval, or an instant."),
]
SpeedUnit = Annotated[str | None, typer.Option(metavar="UNIT", help="m/s, km/h, mph or knots.")]
Roles = Annotated[
    list[str] | None,
    typer.Option(metavar="ROLE=COLUMN", help="Name the column of a role, such as speed=WS_avg. Repeatable."),
]

command = app.command(cls=WarehouseCommand)


@command
def assets(
    context: typer.Context, files: Files, site: Site, date_order: DateOrder = None, dry_run: DryRun = False
) -> None:
    """Load a table of turbines: name, position, rated power, hub height, model.

    Example: windetl load assets turbines.csv --site lhb
    """
    _load(context, "assets")


@command
def scada(
    context: typer.Context,
    files: Files,
    site: Site,
    turbine: Annotated[str | None, typer.Option(metavar="ID", help="The turbine, where the file names none.")] = None,
    rated_kw: Annotated[float | None, typer.Option(metavar="KW", help="Rated power of a turbine.")] = None,
    power_as: Annotated[
        Literal["power", "energy", "counter"] | None,
        typer.Option(metavar="WHAT", help="What the power column holds: power, each interval's energy, or a counter."),
    ] = None,
    lat: Latitude = None,
    lon: Longitude = None,
    height: Height = None,
    tz: Zone = None,
    ignore_offsets: IgnoreOffsets = False,
    stamp: Stamp = None,
    date_order: DateOrder = None,
    speed_unit: SpeedUnit = None,
    power_unit: PowerUnit = None,
    map: Roles = None,
    dry_run: DryRun = False,
) -> None:
    """Load turbine records.

    Example: windetl load scada scada-2024.csv --site lhb
    """
    _load(context, "scada")


@command
def meter(
    context: typer.Context,
    files: Files,
    site: Site,
    rated_kw: Annotated[float | None, typer.Option(metavar="KW", help="Rated power of the farm.")] = None,
    turbine: Annotated[
        list[str] | None,
        typer.Option(metavar="ID,...", help="The rows to take from a table of many: ids, FIRST..LAST, or all."),
    ] = None,
    power_as: Annotated[
        Literal["power", "energy", "counter"] | None,
        typer.Option(metavar="WHAT", help="What the values are: power, each period's energy, or a counter."),
    ] = None,
    power_unit: Annotated[str | None, typer.Option(metavar="UNIT", help="kWh, MWh or GWh; kW or MW.")] = None,
    tz: Zone = None,
    ignore_offsets: IgnoreOffsets = False,
    stamp: Annotated[
        Literal["start", "middle", "end"] | None,
        typer.Option(metavar="MOMENT", help="What a stamp marks: the start, middle or end of its period."),
    ] = None,
    date_order: DateOrder = None,
    map: Annotated[
        list[str] | None, typer.Option(metavar="ROLE=COLUMN", help="Name the column of a role, such as energy=Export.")
    ] = None,
    dry_run: DryRun = False,
) -> None:
    """Load the whole farm's energy, at any step from minutes to months.

    Example: windetl load meter monthly.xlsx --site lhb --rated-kw 8200
    """
    _load(context, "meter", turbine=",".join(turbine) if turbine else None)


@command
def status(
    context: typer.Context,
    files: Files,
    site: Site,
    turbine: Annotated[str | None, typer.Option(metavar="ID", help="The turbine, as the SCADA names it.")] = None,
    codes: Annotated[
        str | None, typer.Option(metavar="FILE", help="A table that gives each code or message its category.")
    ] = None,
    tz: Zone = None,
    ignore_offsets: IgnoreOffsets = False,
    date_order: DateOrder = None,
    map: Annotated[
        list[str] | None, typer.Option(metavar="ROLE=COLUMN", help="Name the column of a role, such as code=Alarm.")
    ] = None,
    dry_run: DryRun = False,
) -> None:
    """Load status logs, which say when and why turbines stopped.

    Example: windetl load status status.csv --site lhb
    """
    _load(context, "status")


@command
def mast(
    context: typer.Context,
    files: Files,
    site: Site,
    lat: Latitude = None,
    lon: Longitude = None,
    height: Height = None,
    tz: Zone = None,
    ignore_offsets: IgnoreOffsets = False,
    stamp: Stamp = None,
    date_order: DateOrder = None,
    speed_unit: SpeedUnit = None,
    power_unit: PowerUnit = None,
    map: Roles = None,
    dry_run: DryRun = False,
) -> None:
    """Load a mast, lidar, sodar or weather station: one series a sensor and height.

    Example: windetl load mast logger.dat iea43.json --site hill
    """
    _load(context, "mast")


@command
def reanalysis(
    context: typer.Context,
    files: Files,
    dataset: Annotated[str, typer.Option(metavar="NAME", help="The product, such as era5.")],
    site: Annotated[str | None, typer.Option(metavar="NAME", help="The site that the files are for.")] = None,
    node: Annotated[str | None, typer.Option(metavar="NAME", help="Name of a node that has no position.")] = None,
    bbox: Annotated[str | None, typer.Option(metavar="W,S,E,N", help="Read only this box of a grid, degrees.")] = None,
    lat: Latitude = None,
    lon: Longitude = None,
    height: Height = None,
    tz: Zone = None,
    ignore_offsets: IgnoreOffsets = False,
    stamp: Stamp = None,
    date_order: DateOrder = None,
    speed_unit: SpeedUnit = None,
    power_unit: PowerUnit = None,
    map: Roles = None,
    dry_run: DryRun = False,
) -> None:
    """Load a reanalysis or climate model: a point table, NetCDF or GRIB.

    Example: windetl load reanalysis era5.csv --dataset era5 --site lhb
    """
    _load(context, "reanalysis", bbox=parse_box(bbox))


@command
def power_curve(
    context: typer.Context,
    files: Files,
    site: Site,
    model: Annotated[
        str | None, typer.Option(metavar="NAME", help="The turbine type: names the curve, or picks it from a table.")
    ] = None,
    power_unit: PowerUnit = None,
    dry_run: DryRun = False,
) -> None:
    """Load a manufacturer's power curve.

    Example: windetl load power-curve MM82.wtg --site lhb --model MM82
    """
    _load(context, "power-curve")


@command
def exclusions(
    context: typer.Context,
    files: Files,
    site: Site,
    tz: Zone = None,
    date_order: DateOrder = None,
    dry_run: DryRun = False,
) -> None:
    """Load periods to leave out: start, stop, sensor, reason.

    Example: windetl load exclusions cleaning.csv --site hill
    """
    _load(context, "exclusions")


@command
def terrain(context: typer.Context, files: Files, site: Site, dry_run: DryRun = False) -> None:
    """Load roughness lengths and speed-ups by sector.

    Example: windetl load terrain sectors.csv --site hill
    """
    _load(context, "terrain")


def parse_box(text: str | None) -> tuple[float, float, float, float] | None:
    """Read W,S,E,N."""
    if text is None:
        return None
    try:
        west, south, east, north = map(float, text.split(","))
    except ValueError:
        raise WindetlError(f"--bbox needs four numbers, as W,S,E,N, not {text!r}.") from None
    return west, south, east, north


def _load(context: typer.Context, kind: str, **converted: object) -> None:
    """Load with the command's parameters, which are named as the API names them, and print what became of each file."""
    options: dict[str, Any] = context.params | converted
    files = list(options.pop("files"))
    if "map" in options:
        options["map"] = tuple(options["map"] or ())
    for summary in warehouse(context).load(kind, files, **options):
        print_summary(summary, dry_run=options["dry_run"])


def print_summary(summary: "LoadSummary", *, dry_run: bool = False) -> None:
    """Print what was understood, assumed and stored."""
    if not summary.is_new:
        say(f"{summary.path}: already loaded, as load {summary.load_id}. Nothing changed.")
        return
    if summary.part_of:
        say(f"{summary.path}: read together with {summary.part_of}")
        return
    say(f"{summary.path}: {'dry run, nothing stored' if dry_run else f'load {summary.load_id}'}")
    rejected = [text for text in summary.understood if text.startswith("rejected: ")]
    lines = [("understood", text) for text in summary.understood if text not in rejected]
    lines += [("assumed", text) for text in summary.assumed]
    if summary.series:
        more = f" and {len(summary.series) - 8:,} more" if len(summary.series) > 8 else ""
        steps = f", every {' or '.join(map(duration, summary.steps_s))}" if summary.steps_s else ""
        lines.append(("series", ", ".join(summary.series[:8]) + more))
        lines.append(("period", f"{summary.first_ts:%Y-%m-%d %H:%M} to {summary.last_ts:%Y-%m-%d %H:%M} UTC{steps}"))
    lines.append(
        ("rows", f"{summary.rows_read:,} read = {summary.rows_stored:,} stored + {summary.rows_rejected:,} rejected")
    )
    if summary.series:
        causes = f" ({', '.join(f'{flag} {n:,}' for flag, n in summary.flags.items())})" if summary.flags else ""
        clean = summary.readings - summary.readings_flagged
        lines.append(
            ("readings", f"{summary.readings:,} = {clean:,} clean + {summary.readings_flagged:,} flagged{causes}")
        )
    if summary.values_changed:
        lines.append(("changed", f"{summary.values_changed:,} values of earlier loads; unloading brings them back"))
    lines += [("rejected", text.removeprefix("rejected: ")) for text in rejected]
    if summary.rows_rejected > len(rejected) and not dry_run:
        lines.append(("rejected", f'see windetl sql "from rejected_rows where load_id = {summary.load_id}"'))
    previous = ""
    for label, text in lines:
        say(f"  {'' if label == previous else label:<11} {text}")
        previous = label
