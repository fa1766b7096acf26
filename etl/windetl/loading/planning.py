"""Divides a command's files into loads, and finds those that the warehouse holds already."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from windetl.database.session import Session
from windetl.errors import WindetlError
from windetl.loading.kinds import find_reader
from windetl.loading.ledger import Ledger, Options
from windetl.loading.masts import with_mast_sensors
from windetl.loading.request import LoadRequest
from windetl.loading.sources import Source
from windetl.readers.model import Rows, TimeSeries


@dataclass(frozen=True)
class PlannedLoad:
    """One load: the files that are its own, and those it only borrows from. `read` reports the share that is done."""

    own: tuple[Source, ...]
    support: tuple[Source, ...]
    options: Options
    read: Callable[[Callable[[float], None]], TimeSeries | Rows]

    def is_held(self, ledger: Ledger) -> bool:
        """Tell whether one load has read all its files as it would."""
        found = [ledger.holding(source.sha256, self.options) for source in self.own + self.support]
        own = {file.load_id for file in found[0] if file.is_own}
        return bool(own.intersection(*({file.load_id for file in files} for files in found)))


def plan_loads(session: Session, sources: list[Source], request: LoadRequest, ledger: Ledger) -> list[PlannedLoad]:
    """Return the loads to make, in order: one for each table, and one for each group of grid files."""
    options = request.asked
    grids = []
    if request.kind == "reanalysis":
        from windetl.readers.reanalysis import is_grid

        grids = [source for source in sources if is_grid(source.path)]

    def read(source: Source, _: object) -> TimeSeries | Rows:
        described = with_mast_sensors(session, request.kind, request.site, request.options)
        return find_reader(request.kind)(source.path, described)

    in_grids = set(grids)
    loads = [PlannedLoad((source,), (), options, partial(read, source)) for source in sources if source not in in_grids]
    if not grids:
        return loads
    # Tables and grids take their turns by the order of the files; the grids keep the order of their plan.
    planned = iter(_grid_loads(session, grids, request, options, ledger))
    tables = iter(loads)
    turns = (next(planned if source in in_grids else tables, None) for source in sources)
    return [load for load in turns if load is not None]


def site_position(session: Session, site: str | None) -> tuple[float, float] | None:
    """Return the latitude and longitude that a site's grids are cut around."""
    found = session.execute("select lat, lon from sites where site = ? and lat + lon is not null", [site]).fetchone()
    return (found[0], found[1]) if found else None


def around(position: tuple[float, float] | None) -> list[float] | None:
    """Return a position as the options of a load hold it."""
    return [round(degrees, 2) for degrees in position] if position else None


def _grid_loads(
    session: Session, sources: list[Source], request: LoadRequest, options: Options, ledger: Ledger
) -> list[PlannedLoad]:
    from windetl.readers.grids.plan import plan_units

    position = site_position(session, request.site) if request.options.lat is None else None
    if position:
        # A site that has moved needs other nodes, so its position counts as an option.
        options = options | {"around": around(position)}
    by_path = {source.path: source for source in sources}

    def known(paths: tuple[Path, ...]) -> tuple[Source, ...]:
        return tuple(by_path[path] for path in paths)

    def plan(chosen: list[Source]) -> list[PlannedLoad]:
        units = plan_units([source.path for source in chosen], request.options, site=request.site, position=position)
        return [PlannedLoad(known(unit.paths), known(unit.support), options, unit.read) for unit in units]

    # Scanning GRIB is slow, so a folder's loaded files are passed over, unless a new file needs them.
    parts = {s: {file.part for file in ledger.holding(s.sha256, options)} for s in sources} if ledger.loads else {}
    if not any(parts.values()):
        return plan(sources)
    if all(parts.values()):
        return []
    try:
        loads = plan([source for source in sources if not parts[source] or parts[source] == {"support"}])
    except WindetlError:
        return plan(sources)
    return loads if all(parts[source] for load in loads for source in load.support) else plan(sources)
