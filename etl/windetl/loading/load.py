"""Loads files into the warehouse, all of them or none."""

import json
from collections.abc import Callable, Iterable
from contextlib import closing
from datetime import UTC, datetime
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import Any

from windetl.database.lend import lend
from windetl.database.session import Session
from windetl.errors import WindetlError, unreadable
from windetl.loading.ahead import read_ahead
from windetl.loading.jobs import Job, Ledger, Options, plan_jobs
from windetl.loading.kinds import find_kind
from windetl.loading.outdated import outdated_among
from windetl.loading.readings import store_series
from windetl.loading.request import LoadRequest
from windetl.loading.sites import add_site, sites_using
from windetl.loading.sources import Source, find_sources
from windetl.loading.summary import LoadSummary, summarise
from windetl.loading.unload import remove_load
from windetl.progress import progress_bar
from windetl.readers.model import Account, Rows, TimeSeries
from windetl.version import __version__

# A smaller load is over before a bar could be read.
_WORTH_A_BAR_BYTES = 2_000_000


def load_files(
    session: Session, files: Iterable[str | Path], request: LoadRequest, *, dry_run: bool = False
) -> list[LoadSummary]:
    """Load the files in one transaction, then bring the flags and derived series of the sites they touch up to date.

    There is one summary for each file. Grid files that are read together share a load_id.
    """
    request.check()
    sources = find_sources(files)
    is_long = sum(source.size_bytes for source in sources) >= _WORTH_A_BAR_BYTES
    with progress_bar(is_long=is_long) as show, session.transaction(commit=not dry_run):
        if session.value("select count(*) from loads where kind = 'summary' and dataset = ?", [request.dataset]):
            raise WindetlError(
                f"Dataset {request.dataset} holds summaries from `report atlas --files`. "
                "Unload them, or use another --dataset."
            )
        if request.site is not None:
            add_site(session, request.site)
        touched = set(sites_using(session, request.site, request.dataset))
        ledger = Ledger(session, request)
        show("Looking at the files", 0)
        for source in sources:
            _check_readable(source)
        ledger.outdated = outdated_among(session, sources)
        jobs = plan_jobs(session, sources, request, ledger)
        made = _run(session, jobs, request, ledger, show)
        if made:
            show("Checking", 1)
            touched.update(sites_using(session, request.site, request.dataset))
            session.recompute(sorted(touched), {find_kind(request.kind).changes})
        summaries: dict[Source, LoadSummary] = {}
        for load_id, job in made.items():
            for source in job.support + job.own[1:]:
                note = f"read together with {job.own[0].path}"
                summaries.setdefault(source, LoadSummary(source.path, load_id, True, [note], part_of=job.own[0].path))
        for load_id, job in made.items():
            summaries[job.own[0]] = summarise(session, load_id, job.own[0].path, is_new=True)
        return [summaries.get(s) or LoadSummary(s.path, ledger.latest(s), is_new=False) for s in sources]


def _check_readable(source: Source) -> None:
    try:
        source.path.open("rb").close()
    except OSError as error:
        raise unreadable(source.path, error) from error


def _run(
    session: Session, jobs: list[Job], request: LoadRequest, ledger: Ledger, show: Callable[[str, float], None]
) -> dict[int, Job]:
    """Make the loads that the warehouse lacks, and return them by load_id."""
    distinct = {tuple(source.sha256 for source in job.own + job.support): job for job in reversed(jobs)}
    wanted = set(map(id, distinct.values()))
    # A file that was renamed must be read again if its old name now holds other bytes, which replace its load.
    gone = {None, *(i for job in jobs if ledger.same_as(job) is None for i in ledger.replaced_by(job))}
    jobs = [job for job in jobs if id(job) in wanted and ledger.same_as(job) in gone]
    sizes = [sum(source.size_bytes for source in job.own) for job in jobs]
    starts, total = [0, *accumulate(sizes)], sum(sizes) or 1

    def read(i: int) -> Any:
        path = jobs[i].own[0].path
        show(path.name, starts[i] / total)
        return jobs[i].read(lambda share: show(path.name, (starts[i] + share * sizes[i]) / total))

    made: dict[int, Job] = {}
    # A mast's reader asks the warehouse for metadata that an earlier file may bring, so it cannot run ahead.
    is_ahead = request.kind in ("reanalysis", "scada")
    with closing(read_ahead(partial(read, i) for i in range(len(jobs)))) as contents:
        for i, job in enumerate(jobs):
            try:
                load_id = ledger.renewed_by(job) or session.value("select nextval('load_ids')")
                for earlier_id in ledger.replaced_by(job):
                    remove_load(session, earlier_id)
                    del ledger.options[earlier_id]
                    made.pop(earlier_id, None)
                _store(session, load_id, job, next(contents) if is_ahead else read(i), request, ledger)
                made[load_id] = job
            except OSError as error:
                raise unreadable(job.own[0].path, error) from error
    return made


def _store(
    session: Session, load_id: int, job: Job, content: TimeSeries | Rows, request: LoadRequest, ledger: Ledger
) -> None:
    session.execute(
        "insert into windetl_store.load_notes values (?, ?, false)", [load_id, find_kind(request.kind).version]
    )
    ledger.outdated.discard(load_id)
    changed = 0
    if isinstance(content, Rows):
        table = content.into or find_kind(request.kind).table
        with lend(session, incoming=content.table):
            session.execute(
                f"insert into {table} by name select ? as load_id, ? as site, * from incoming", [load_id, request.site]
            )
    else:
        changed = store_series(session, load_id, job.own[0].path, request.site, request.dataset, content)
    parts = [None] + ["pair"] * (len(job.own) - 1) + ["support"] * len(job.support)
    for source, part in zip(job.own + job.support, parts, strict=True):
        account = Account(understood=[f"read together with {job.own[0].path.name}"]) if part else content.account
        log_file(session, load_id, source, request, account, 0 if part else changed, part=part, options=job.options)
        ledger.add(load_id, job.options, str(source.path.resolve()), source.sha256, part)


def log_file(
    session: Session,
    load_id: int,
    source: Source,
    request: LoadRequest,
    account: Account,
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
        "file": str(source.path.resolve()),
        "sha256": source.sha256,
        "size_bytes": source.size_bytes,
        "modified_at": source.modified_at,
        "options": json.dumps(options or request.options.given(), ensure_ascii=False),
        "loaded_at": datetime.now(UTC).replace(tzinfo=None),
        "written_by": __version__,
        "rows_read": account.rows_read,
        "rows_stored": account.rows_read - len(account.rejects),
        "rows_rejected": len(account.rejects),
        "values_changed": changed,
        "understood": list(dict.fromkeys(account.understood)),
        "assumed": list(dict.fromkeys(account.assumed)),
    }
    session.execute(f"insert into loads ({', '.join(row)}) values ({', '.join('?' * len(row))})", list(row.values()))
    if rejects := account.rejects:
        session.execute(
            "insert into rejected_rows select ?, unnest(?::bigint[]), unnest(?::varchar[]), unnest(?::varchar[])",
            [load_id, [r.line for r in rejects], [r.reason for r in rejects], [r.text for r in rejects]],
        )
