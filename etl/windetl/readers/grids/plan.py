"""Turns a list of grid files into independent units of work."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from windetl.errors import WindetlError, unreadable
from windetl.readers.grids.clocks import resolve, usual_step
from windetl.readers.grids.containers import Part, find_parts
from windetl.readers.grids.fields import FIXED_ROLES, WIND_ROLES, Contents, Field, Level, Role, listing
from windetl.readers.grids.mesh import Mesh
from windetl.readers.grids.names import mapped_roles
from windetl.readers.grids.selection import Cut, check_box
from windetl.readers.grids.unit import GridUnit
from windetl.readers.model import ReadOptions

# A file with fewer stamps than this takes its step from all the files given with it.
_STAMPS_TO_TRUST_STEP = 12
_PARTNERS: dict[Role, str] = {"u": "v component", "v": "u component", "direction": "speed"}


def plan_units(
    paths: Sequence[Path],
    options: ReadOptions | None = None,
    *,
    site: str | None = None,
    position: tuple[float, float] | None = None,
) -> list[GridUnit]:
    """Group NetCDF and GRIB files into units that can each be read alone, in any process, with `unit.read()`.

    Only coordinates are read here. Files that hold parts of one wind, such as u and v, form one unit. A file of
    temperature, surface pressure, terrain or a land mask supports every unit that it covers. Units keep the order of
    `paths`, except that those with provisional data come first; where they overlap, the later should win. With a
    `position`, or `options.lat` and `options.lon`, only the nodes around it are read. A file that is of no use raises a
    WindetlError that says what it holds and lacks.
    """
    options = options or ReadOptions()
    _check(options)
    if options.lat is not None and options.lon is not None:
        position = options.lat, options.lon
    meshes: dict[tuple[str, str], Mesh] = {}
    files = {path: scan(path, options, meshes) for path in paths}
    held = {label.split()[0] for contents in files.values() for label in contents.variables}
    if absent := [name for name in mapped_roles(options.map) if name not in held]:
        raise WindetlError(
            f"No file has the variable {absent[0]} that --map names. They hold {listing(sorted(held))}.", option="map"
        )
    _set_timings([f for contents in files.values() for f in contents.fields], options)
    lenders = _Lenders([f for contents in files.values() for f in contents.fields])
    units = []
    for group in _groups(files):
        own = [f for path in group for f in files[path].fields]
        skipped = [note for path in group for note in files[path].skipped]
        unit = GridUnit(tuple(group), own + lenders.borrow(own), options, Cut(options.bbox, position, site), skipped)
        if unit.winds or (unit.sea_levels and not any(f.role in WIND_ROLES for f in own)):
            units.append(unit)
    used = {path for unit in units for path in (*unit.paths, *unit.support)}
    for path, contents in files.items():
        if path not in used:
            raise _refusal(path, contents)
    return sorted(units, key=lambda unit: not any(f.provisional for f in unit.fields))


def _check(options: ReadOptions) -> None:
    if options.bbox is not None:
        check_box(options.bbox)
    if (options.lat is None) != (options.lon is None):
        raise WindetlError("A position needs both --lat and --lon.")
    if options.tz not in (None, "UTC"):
        raise WindetlError("NetCDF and GRIB files state their own time zone. Leave out --tz.", option="tz")


def scan(path: Path, options: ReadOptions, meshes: dict[tuple[str, str], Mesh]) -> Contents:
    """Return what a file holds, without its values."""
    whole = Contents()
    try:
        if not (parts := find_parts(path)):
            raise WindetlError("is neither NetCDF nor GRIB.", path=path)
        for part in parts:
            contents = _scan_part(part, mapped_roles(options.map))
            whole.fields += contents.fields
            whole.variables += contents.variables
            whole.skipped += contents.skipped
    except OSError as error:
        raise unreadable(path, error) from error
    _level_directions(whole.fields)
    for f in whole.fields:
        # Thousands of daily files would otherwise each keep a copy of the same positions.
        f.mesh = meshes.setdefault((f.mesh.key, f.mesh.description), f.mesh)
        if f.role in WIND_ROLES and f.level == Level():
            f.level = Level(height_m=options.height)
    return whole


def _level_directions(fields: list[Field]) -> None:
    """Put a file's one speed and one direction on the same level, where only one of them names it."""
    speeds, directions = ({f.level for f in fields if f.role == role} for role in ("speed", "direction"))
    if len(speeds) == len(directions) == 1 and len(named := (speeds | directions) - {Level()}) == 1:
        for f in fields:
            if f.role in ("speed", "direction"):
                [f.level] = named


def _scan_part(part: Part, mapped: dict[str, Role]) -> Contents:
    if part.format == "netcdf":
        from windetl.readers.grids.netcdf import scan_netcdf

        return scan_netcdf(part, mapped)
    try:
        from windetl.readers.grids.grib import scan_grib
    except (ImportError, RuntimeError) as error:
        raise WindetlError('is GRIB, which needs ecCodes: pip install "windetl[grib]".', path=part.path) from error
    return scan_grib(part, mapped)


def _set_timings(fields: list[Field], options: ReadOptions) -> None:
    stamps = defaultdict(list)
    for f in fields:
        if f.clock is not None:
            for scope in (f.path, None):
                stamps[scope, f.place, f.role].append(f.clock.seconds)
    distinct = {key: np.unique(np.concatenate(arrays)) for key, arrays in stamps.items()}
    steps = {key: usual_step(seconds) for key, seconds in distinct.items()}
    for f in fields:
        if f.clock is not None and f.role not in FIXED_ROLES:
            scope = f.path if len(distinct[f.path, f.place, f.role]) >= _STAMPS_TO_TRUST_STEP else None
            try:
                f.timing = resolve(f.clock, steps[scope, f.place, f.role], options.stamp)
            except ValueError as error:
                raise WindetlError(f"the times of {f.name} have no real date: {error}.", path=f.path) from error


def _groups(files: dict[Path, Contents]) -> list[list[Path]]:
    """Join the files that hold different parts of the same wind at the same times."""
    holdings: dict[object, dict[Path, list[Field]]] = defaultdict(lambda: defaultdict(list))
    for path, contents in files.items():
        for f in contents.fields:
            if f.role in WIND_ROLES:
                holdings[f.place, f.timing.step_s][path].append(f)
    groups = {path: {path} for path in files}
    for holders in holdings.values():
        spans = [
            (min(f.timing.ts.min() for f in own), max(f.timing.ts.max() for f in own), path, {f.role for f in own})
            for path, own in holders.items()
        ]
        running: list[tuple[int, Path, set[Role]]] = []
        for first, last, path, roles in sorted(spans, key=lambda span: span[0]):
            running = [other for other in running if other[0] >= first]
            for _, other, other_roles in running:
                if not roles & other_roles and groups[path] is not groups[other]:
                    joined = groups[path] | groups[other]
                    groups.update(dict.fromkeys(joined, joined))
            running.append((last, path, roles))
    ordered: dict[int, list[Path]] = defaultdict(list)
    for path in files:
        ordered[id(groups[path])].append(path)
    return list(ordered.values())


class _Lenders:
    """The surface fields of files that hold no wind, which any wind on their nodes may use."""

    def __init__(self, fields: list[Field]) -> None:
        with_wind = {f.path for f in fields if f.role in WIND_ROLES}
        self.fields = [f for f in fields if f.path not in with_wind and f.role != "sea_level_pressure"]
        spans = [
            (-np.inf, np.inf) if f.role in FIXED_ROLES else (min(f.timing.ts), max(f.timing.ts)) for f in self.fields
        ]
        self.first, self.last = np.array(spans, dtype=float).reshape(-1, 2).T

    def borrow(self, own: list[Field]) -> list[Field]:
        """Return the fields of other files that may fall in the period of these."""
        stamps = [f.timing.ts for f in own if f.role in WIND_ROLES or f.role == "sea_level_pressure"]
        if not stamps:
            return []
        overlaps = (self.first <= max(ts.max() for ts in stamps)) & (self.last >= min(ts.min() for ts in stamps))
        paths = {f.path for f in own}
        return [self.fields[i] for i in np.flatnonzero(overlaps) if self.fields[i].path not in paths]


def _refusal(path: Path, contents: Contents) -> WindetlError:
    holds = f"holds {listing(contents.variables) or 'no variables'}"
    lone = [f"the {_PARTNERS[f.role]} for {f.name} at {f.level}" for f in contents.fields if f.role in _PARTNERS]
    if lone:
        return WindetlError(
            f"{holds}, but lacks {listing(lone, 2)}, on the same grid at the same times, so it gives no speed. "
            + "".join(f"{note}. " for note in contents.skipped[:2])
            + "Give the file that holds it in the same command.",
            path=path,
        )
    if contents.skipped:
        return WindetlError(f"{holds}, but no wind that can be used. {'; '.join(contents.skipped[:3])}.", path=path)
    advice = "Name a variable with --map speed=NAME, or --map u=NAME --map v=NAME."
    if contents.fields:
        advice = "Temperature, surface pressure, terrain and masks load only with wind of the same nodes and times."
    problem = f"{holds}, but no wind (u and v, or a speed) and no sea-level pressure. {advice}"
    return WindetlError(problem, path=path, option=None if contents.fields else "map")
