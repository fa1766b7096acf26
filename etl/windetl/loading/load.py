"""Loads files into the warehouse, all of them or none."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from windetl.database.session import Session
from windetl.errors import WindetlError
from windetl.loading.kinds import find_kind
from windetl.loading.readings import store_series
from windetl.loading.sites import add_site, check_name, sites_using
from windetl.loading.sources import Source, find_sources
from windetl.loading.summary import LoadSummary, summarise
from windetl.loading.unload import remove_load
from windetl.readers.model import Account, ReadOptions, Rows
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
    """Load the files in one transaction, then bring the flags and derived series of the sites they touch up to date."""
    request.check()
    sources = find_sources(files)
    with session.transaction(commit=not dry_run):
        if request.site is not None:
            add_site(session, request.site)
        touched = set(sites_using(session, request.site, request.dataset))
        outcomes = [_load_source(session, source, request) for source in sources]
        if any(is_new for _, is_new in outcomes):
            touched.update(sites_using(session, request.site, request.dataset))
            session.refresh(sorted(touched), {find_kind(request.kind).changes})
        return [
            summarise(session, load_id, source.path, is_new=is_new)
            for source, (load_id, is_new) in zip(sources, outcomes, strict=True)
        ]


def _load_source(session: Session, source: Source, request: LoadRequest) -> tuple[int, bool]:
    """Return the file's load, and whether it is new."""
    kind = find_kind(request.kind)
    options = json.loads(json.dumps(request.options.given()))
    try:
        earlier = _earlier_readings(session, source, request)
        for earlier_id, sha256, earlier_options in earlier:
            if sha256 == source.sha256 and earlier_options == options:
                return earlier_id, False
        for earlier_id, _, earlier_options in earlier:
            if earlier_options.get("bbox") == options.get("bbox"):
                remove_load(session, earlier_id)
        content = kind.read(source.path, request.options)
        load_id: int = session.value("select nextval('load_ids')")
        changed = 0
        if isinstance(content, Rows):
            session.connection.register("incoming", content.table)
            session.execute(
                f"insert into {kind.table} by name select ? as load_id, ? as site, * from incoming",
                [load_id, request.site],
            )
            session.connection.unregister("incoming")
        else:
            changed = store_series(session, load_id, source.path, request.site, request.dataset, content)
    except OSError as error:
        raise WindetlError(f"{source.path}: cannot be read: {error.strerror or error}.") from error
    _log(session, load_id, source, request, content.account, changed)
    return load_id, True


def _earlier_readings(
    session: Session, source: Source, request: LoadRequest
) -> list[tuple[int, str, dict[str, object]]]:
    rows = session.execute(
        "select load_id, sha256, options from loads "
        "where (sha256 = ? or file = ?) and kind = ? "
        "and site is not distinct from ? and dataset is not distinct from ?",
        [
            source.sha256,
            str(source.path.resolve()) if request.supersede else None,
            request.kind,
            request.site,
            request.dataset,
        ],
    ).fetchall()
    return [(load_id, sha256, json.loads(options)) for load_id, sha256, options in rows]


def _log(session: Session, load_id: int, source: Source, request: LoadRequest, account: Account, changed: int) -> None:
    row = {
        "load_id": load_id,
        "kind": request.kind,
        "site": request.site,
        "dataset": request.dataset,
        "file": str(source.path.resolve()),
        "sha256": source.sha256,
        "size_bytes": source.size_bytes,
        "modified_at": source.modified_at,
        "options": json.dumps(request.options.given(), ensure_ascii=False),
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
