"""Loads files into the warehouse, all of them or none."""

import json
from collections.abc import Callable
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from itertools import accumulate
from typing import Any

from windetl.database.arrow_tables import registered
from windetl.database.session import Session
from windetl.database.steps import EVERYTHING
from windetl.errors import WindetlError, unreadable
from windetl.loading.ahead import read_ahead
from windetl.loading.aside import set_aside
from windetl.loading.kinds import find_kind
from windetl.loading.ledger import Ledger, LoadedFile, Options, read_ledger
from windetl.loading.lifting import join_twins
from windetl.loading.losses import count_losses
from windetl.loading.planning import PlannedLoad, plan_loads
from windetl.loading.readings import store_series
from windetl.loading.request import LoadRequest
from windetl.loading.sites import add_site, hint_if_near, sites_using
from windetl.loading.sources import Source, check_file_name
from windetl.loading.summary import LoadSummary, summarise
from windetl.loading.unload import renumber
from windetl.progress import progress_bar, say
from windetl.readers.model import LoadNotes, Rows, TimeSeries
from windetl.version import __version__

Show = Callable[[str, float], None]

# A smaller load is over before a bar could be read.
_WORTH_A_BAR_BYTES = 2_000_000


@dataclass(frozen=True)
class Loaded:
    """What `load_files` did: the loads that it `made` and `replaced`, and the sites that are now to be recomputed."""

    made: dict[int, PlannedLoad]
    replaced: list[int]
    touched: set[str]
    ledger: Ledger


def load(session: Session, sources: list[Source], request: LoadRequest, *, dry_run: bool = False) -> list[LoadSummary]:
    """Load the files in one transaction, then bring the flags and derived series of the sites they touch up to date.

    There is one summary for each file. Grid files that are read together share a load_id.
    """
    with progress_for(sources) as show, session.transaction(commit=not dry_run):
        joined = [request.site] if request.site and join_twins(session, request.site) else []
        done = load_files(session, sources, request, show)
        lost = count_losses(session)
        show("Checking", 1)
        session.recompute(
            sorted(done.touched.union(joined)), EVERYTHING if joined else {find_kind(request.kind).changes}
        )
        summaries: dict[Source, LoadSummary] = {}
        for load_id, plan in done.made.items():
            for source in plan.support + plan.own[1:]:
                note = f"read together with {plan.own[0].shown}"
                summaries.setdefault(
                    source, LoadSummary(source.shown, load_id, True, [note], part_of=plan.own[0].shown)
                )
        for load_id, plan in done.made.items():
            summaries[plan.own[0]] = summarise(session, load_id, plan.own[0].shown, is_new=True)
    for line in [] if dry_run else lost.lines:
        say(f"Warning: {line} `windetl restore {' '.join(map(str, lost.load_ids))}` undoes that.")
    return [
        summaries.get(s) or LoadSummary(s.shown, done.ledger.with_bytes(s.sha256)[-1].load_id, is_new=False)
        for s in sources
    ]


def progress_for(sources: list[Source]) -> AbstractContextManager[Show]:
    """Return the progress bar of a load of these files."""
    return progress_bar(is_long=sum(source.size_bytes for source in sources) >= _WORTH_A_BAR_BYTES)


def load_files(
    session: Session,
    sources: list[Source],
    request: LoadRequest,
    show: Show,
    *,
    on_start: Callable[[Source], None] = lambda source: None,
) -> Loaded:
    """Store the files that the warehouse lacks. The caller holds the transaction, and recomputes the touched sites.

    `on_start` hears of each file as its turn comes, so that the caller knows which one an error belongs to.
    """
    if session.value("select count(*) from loads where kind = 'summary' and dataset = ?", [request.dataset]):
        raise WindetlError(
            f"Dataset {request.dataset} holds summaries from `report atlas --files`. "
            "Unload them, or use another --dataset.",
            option="dataset",
        )
    if request.site is not None:
        add_site(session, request.site)
    if request.dataset is not None:
        hint_if_near("dataset", request.dataset, session.datasets())
    touched = set(sites_using(session, request.site, request.dataset))
    show("Looking at the files", 0)
    for source in sources:
        _check_readable(source)
    ledger = read_ledger(session, request, {source.sha256 for source in sources})
    earlier = set(ledger.loads)
    made = _run(session, plan_loads(session, sources, request, ledger), request, ledger, show, on_start)
    touched.update(sites_using(session, request.site, request.dataset))
    return Loaded(made, sorted(earlier - ledger.loads.keys()), touched if made else set(), ledger)


def _check_readable(source: Source) -> None:
    check_file_name(source.path)
    try:
        source.path.open("rb").close()
    except OSError as error:
        raise unreadable(source.path, error) from error


def _run(
    session: Session,
    planned: list[PlannedLoad],
    request: LoadRequest,
    ledger: Ledger,
    show: Show,
    on_start: Callable[[Source], None],
) -> dict[int, PlannedLoad]:
    """Make the loads that the warehouse lacks, and return them by load_id."""
    distinct = {tuple(source.sha256 for source in plan.own + plan.support): plan for plan in reversed(planned)}
    wanted = set(map(id, distinct.values()))
    planned = [plan for plan in planned if id(plan) in wanted and not plan.is_held(ledger)]
    sizes = [sum(source.size_bytes for source in plan.own) for plan in planned]
    starts, total = [0, *accumulate(sizes)], sum(sizes) or 1

    def read(i: int) -> Any:
        path = planned[i].own[0].path
        show(path.name, starts[i] / total)
        return planned[i].read(lambda share: show(path.name, (starts[i] + share * sizes[i]) / total))

    made: dict[int, PlannedLoad] = {}
    # A mast's reader asks the warehouse for metadata that an earlier file may bring, so it cannot run ahead.
    is_ahead = request.kind in ("reanalysis", "scada")
    with closing(read_ahead(partial(read, i) for i in range(len(planned)))) as contents:
        for i, plan in enumerate(planned):
            on_start(plan.own[0])
            try:
                replaced = sorted({i for source in plan.own for i in ledger.replaced_by(source.sha256, plan.options)})
                # An outdated load hands its number to the new reading, and with it its rank where loads overlap.
                renewed = next((i for i in replaced if ledger.is_renewed(i, plan.options)), None)
                for earlier_id in replaced:
                    number = renumber(session, earlier_id) if earlier_id == renewed else earlier_id
                    set_aside(session, number, "its file was read again")
                    ledger.drop(earlier_id)
                    made.pop(earlier_id, None)
                load_id = renewed or session.value("select nextval('load_ids')")
                _store(session, load_id, plan, next(contents) if is_ahead else read(i), request, ledger)
                made[load_id] = plan
            except OSError as error:
                raise unreadable(plan.own[0].path, error) from error
    return made


def _store(
    session: Session, load_id: int, plan: PlannedLoad, content: TimeSeries | Rows, request: LoadRequest, ledger: Ledger
) -> None:
    session.execute(
        "insert into windetl_store.load_notes (load_id, reader_version) values (?, ?)",
        [load_id, find_kind(request.kind).version],
    )
    changed = 0
    if isinstance(content, Rows):
        table = content.into or find_kind(request.kind).table
        with registered(session, incoming=content.table):
            session.execute(
                f"insert into {table} by name select ? as load_id, ? as site, * from incoming", [load_id, request.site]
            )
    else:
        changed = store_series(session, load_id, plan.own[0].path, request.site, request.dataset, content)
    parts = [None] + ["pair"] * (len(plan.own) - 1) + ["support"] * len(plan.support)
    for source, part in zip(plan.own + plan.support, parts, strict=True):
        load_notes = (
            LoadNotes(understood=[f"read together with {plan.own[0].path.name}"]) if part else content.load_notes
        )
        log_file(session, load_id, source, request, load_notes, 0 if part else changed, part=part, options=plan.options)
        ledger.add(LoadedFile(load_id, source.file, source.sha256, plan.options, source.modified_at, part))


def log_file(
    session: Session,
    load_id: int,
    source: Source,
    request: LoadRequest,
    load_notes: LoadNotes,
    changed: int,
    *,
    part: str | None = None,
    options: Options | None = None,
) -> None:
    """Add a file to `loads`, and its rejected lines to `rejected_rows`. Stored results that lack it go."""
    session.forget_results(request.site, request.dataset)
    row = {
        "load_id": load_id,
        "part": part,
        "kind": request.kind,
        "site": request.site,
        "dataset": request.dataset,
        "file": source.file,
        "sha256": source.sha256,
        "size_bytes": source.size_bytes,
        "modified_at": source.modified_at,
        "options": json.dumps(options or request.options.given(), ensure_ascii=False),
        "loaded_at": datetime.now(UTC).replace(tzinfo=None),
        "written_by": __version__,
        "rows_read": load_notes.rows_read,
        "rows_stored": load_notes.rows_read - len(load_notes.rejects),
        "rows_rejected": len(load_notes.rejects),
        "values_changed": changed,
        "understood": list(dict.fromkeys(load_notes.understood)),
        "assumed": list(dict.fromkeys(load_notes.assumed)),
    }
    session.execute(f"insert into loads ({', '.join(row)}) values ({', '.join('?' * len(row))})", list(row.values()))
    if rejects := load_notes.rejects:
        session.execute(
            "insert into rejected_rows select ?, unnest(?::bigint[]), unnest(?::varchar[]), unnest(?::varchar[])",
            [load_id, [r.line for r in rejects], [r.reason for r in rejects], [r.text for r in rejects]],
        )
