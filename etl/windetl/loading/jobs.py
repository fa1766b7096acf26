"""Divides a command's files into loads, and finds those that the warehouse holds already."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from windetl.database.session import Session
from windetl.errors import WindetlError
from windetl.loading.kinds import find_kind
from windetl.loading.masts import with_mast_sensors
from windetl.loading.request import LoadRequest
from windetl.loading.sources import Source
from windetl.readers.model import Rows, TimeSeries

Options = dict[str, Any]


@dataclass(frozen=True)
class Job:
    """One load: the files that are its own, and those it only borrows from. `read` reports the share that is done."""

    own: tuple[Source, ...]
    support: tuple[Source, ...]
    options: Options
    read: Callable[[Callable[[float], None]], TimeSeries | Rows]


class Ledger:
    """The earlier loads of the same kind, site and dataset, read once and kept current."""

    def __init__(self, session: Session, request: LoadRequest) -> None:
        self.supersede = request.supersede
        self.options: dict[int, Options] = {}
        self.outdated: set[int] = set()
        self._by_hash: dict[str, dict[int, str | None]] = {}
        self._by_file: dict[str, dict[int, str | None]] = {}
        edited = session.execute("select load_id from windetl_store.load_notes where is_edited").fetchall()
        self._edited = {load_id for (load_id,) in edited}
        rows = session.execute(
            "select load_id, options, file, sha256, part from loads "
            "where kind = ? and site is not distinct from ? and dataset is not distinct from ?",
            [request.kind, request.site, request.dataset],
        )
        for load_id, options, file, sha256, part in rows.fetchall():
            self.add(load_id, json.loads(options), file, sha256, part)

    def add(self, load_id: int, options: Options, file: str, sha256: str, part: str | None) -> None:
        """Note one file of a load."""
        self.options[load_id] = options
        self._by_hash.setdefault(sha256, {})[load_id] = part
        self._by_file.setdefault(file, {})[load_id] = part

    def holding(self, source: Source, options: Options) -> dict[int, str | None]:
        """Return the loads that read these bytes with these options, and the part that they played.

        One whose readings were edited by hand, or that is outdated, no longer holds its file.
        """
        parts = self._by_hash.get(source.sha256, {}).items()
        held = ((i, part) for i, part in parts if i not in self._edited and i not in self.outdated)
        return {i: part for i, part in held if self.options.get(i) == options}

    def latest(self, source: Source) -> int:
        """Return the last load that read these bytes."""
        return max(self._by_hash[source.sha256])

    def same_as(self, job: Job) -> int | None:
        """Return the load that has read all the job's files as it would."""
        found = [self.holding(source, job.options) for source in job.own + job.support]
        own = {i for i, part in found[0].items() if part != "support"}
        return max(own.intersection(*found), default=None)

    def renewed_by(self, job: Job) -> int | None:
        """Return the outdated load that the job makes again. It keeps its id, and so its rank where loads overlap."""
        return next((i for i in self.replaced_by(job) if i in self.outdated and self.options[i] == job.options), None)

    def replaced_by(self, job: Job) -> list[int]:
        """Return the earlier readings of the job's own files, for the same box."""
        found = [self._by_hash.get(source.sha256, {}) for source in job.own]
        if self.supersede:
            found += [self._by_file.get(str(source.path.resolve()), {}) for source in job.own]
        loads = {i for parts in found for i, part in parts.items() if part != "support" and i in self.options}
        return sorted(i for i in loads if self.options[i].get("bbox") == job.options.get("bbox"))


def plan_jobs(session: Session, sources: list[Source], request: LoadRequest, ledger: Ledger) -> list[Job]:
    """Return the loads to make, in order: one for each table, and one for each group of grid files."""
    kind, options = find_kind(request.kind), json.loads(json.dumps(request.options.given()))
    grids = []
    if request.kind == "reanalysis":
        from windetl.readers.reanalysis import is_grid

        grids = [source for source in sources if is_grid(source.path)]

    def read(source: Source, _: object) -> TimeSeries | Rows:
        return kind.read(source.path, with_mast_sensors(session, request.kind, request.site, request.options))

    in_grids = set(grids)
    jobs = [Job((source,), (), options, partial(read, source)) for source in sources if source not in in_grids]
    if not grids:
        return jobs
    # Tables and grids take their turns by the order of the files; the grids keep the order of their plan.
    planned = iter(_grid_jobs(session, grids, request, options, ledger))
    tables = iter(jobs)
    turns = (next(planned if source in in_grids else tables, None) for source in sources)
    return [job for job in turns if job is not None]


def _grid_jobs(
    session: Session, sources: list[Source], request: LoadRequest, options: Options, ledger: Ledger
) -> list[Job]:
    from windetl.readers.grids.plan import plan_units

    position = None
    if request.site is not None and request.options.lat is None:
        found = session.execute("select lat, lon from sites where site = ? and lat + lon is not null", [request.site])
        if position := found.fetchone():
            # A site that has moved needs other nodes, so its position counts as an option.
            options = options | {"around": [round(degrees, 2) for degrees in position]}
    by_path = {source.path: source for source in sources}

    def known(paths: tuple[Path, ...]) -> tuple[Source, ...]:
        return tuple(by_path[path] for path in paths)

    def plan(chosen: list[Source]) -> list[Job]:
        units = plan_units([source.path for source in chosen], request.options, site=request.site, position=position)
        return [Job(known(unit.paths), known(unit.support), options, unit.read) for unit in units]

    # Scanning GRIB is slow, so a folder's loaded files are passed over, unless a new file needs them.
    parts = {source: set(ledger.holding(source, options).values()) for source in sources} if ledger.options else {}
    if not any(parts.values()):
        return plan(sources)
    if all(parts.values()):
        return []
    try:
        jobs = plan([source for source in sources if not parts[source] or parts[source] == {"support"}])
    except WindetlError:
        return plan(sources)
    return jobs if all(parts[source] for job in jobs for source in job.support) else plan(sources)
