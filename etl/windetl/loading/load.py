"""Loads files into the warehouse, all of them or none."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from windetl.database.session import Session
from windetl.errors import WindetlError
from windetl.loading.jobs import Job, Ledger, Options, plan_jobs
from windetl.loading.kinds import find_kind
from windetl.loading.progress import progress_bar
from windetl.loading.readings import store_series
from windetl.loading.sites import add_site, check_name, sites_using
from windetl.loading.sources import Source, find_sources
from windetl.loading.summary import LoadSummary, summarise
from windetl.loading.unload import remove_load
from windetl.readers.model import Account, ReadOptions, Rows, TimeSeries
from windetl.version import __version__


@dataclass(frozen=True)
class LoadRequest:
    """What to load a file as. With `supersede`, a file replaces all that was loaded from its path before."""

    kind: str
    site: str | None = None
    dataset: str | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    supersede: bool = False

    def check(self) -> None:
        """Refuse a request that no file could satisfy."""
        find_kind(self.kind)
        if self.kind == "reanalysis":
            check_name(self.dataset, "--dataset")
        if self.kind != "reanalysis" or self.site is not None:
            check_name(self.site, "--site")


def load_files(
    session: Session, files: Iterable[str | Path], request: LoadRequest, *, dry_run: bool = False
) -> list[LoadSummary]:
    """Load the files in one transaction, then bring the flags and derived series of the sites they touch up to date.

    There is one summary for each file. Grid files that are read together share a load_id.
    """
    request.check()
    sources = find_sources(files)
    with progress_bar(sum(source.size_bytes for source in sources)) as show, session.transaction(commit=not dry_run):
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
        jobs = plan_jobs(session, sources, request, ledger)
        made = _run(session, jobs, request, ledger, show)
        if made:
            show("Checking", sum(source.size_bytes for source in sources))
            touched.update(sites_using(session, request.site, request.dataset))
            session.refresh(sorted(touched), {find_kind(request.kind).changes})
        summaries: dict[Source, LoadSummary] = {}
        for load_id, job in made.items():
            for source in job.support + job.own[1:]:
                note = f"read together with {job.own[0].path}"
                summaries.setdefault(source, LoadSummary(source.path, load_id, True, [note], part_of=job.own[0].path))
        for load_id, job in made.items():
            summaries[job.own[0]] = summarise(session, load_id, job.own[0].path, is_new=True)
        return [summaries.get(s) or LoadSummary(s.path, ledger.latest(s), is_new=False) for s in sources]


def _run(
    session: Session, jobs: list[Job], request: LoadRequest, ledger: Ledger, show: Callable[[str, float], None]
) -> dict[int, Job]:
    """Make the loads that the warehouse lacks, and return them by load_id."""
    made: dict[int, Job] = {}
    done = 0
    for job in jobs:
        path, size = job.own[0].path, sum(source.size_bytes for source in job.own)

        def progress(share: float, name: str = path.name, before: int = done, size: int = size) -> None:
            show(name, before + share * size)

        progress(0)
        done += size
        try:
            if ledger.same_as(job) is None:
                for earlier_id in ledger.replaced_by(job):
                    remove_load(session, earlier_id)
                    del ledger.options[earlier_id]
                    made.pop(earlier_id, None)
                made[_store(session, job, job.read(progress), request, ledger)] = job
        except OSError as error:
            raise WindetlError(f"{path}: cannot be read: {error.strerror or error}.") from error
    return made


def _store(session: Session, job: Job, content: TimeSeries | Rows, request: LoadRequest, ledger: Ledger) -> int:
    load_id: int = session.value("select nextval('load_ids')")
    changed = 0
    if isinstance(content, Rows):
        session.connection.register("incoming", content.table)
        session.execute(
            f"insert into {find_kind(request.kind).table} by name select ? as load_id, ? as site, * from incoming",
            [load_id, request.site],
        )
        session.connection.unregister("incoming")
    else:
        changed = store_series(session, load_id, job.own[0].path, request.site, request.dataset, content)
    parts = [None] + ["pair"] * (len(job.own) - 1) + ["support"] * len(job.support)
    for source, part in zip(job.own + job.support, parts, strict=True):
        account = Account(understood=[f"read together with {job.own[0].path.name}"]) if part else content.account
        _log(session, load_id, source, part, job.options, request, account, 0 if part else changed)
        ledger.add(load_id, job.options, str(source.path.resolve()), source.sha256, part)
    return load_id


def _log(
    session: Session,
    load_id: int,
    source: Source,
    part: str | None,
    options: Options,
    request: LoadRequest,
    account: Account,
    changed: int,
) -> None:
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
        "options": json.dumps(options, ensure_ascii=False),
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
