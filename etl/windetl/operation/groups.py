"""Reads what a plan needs from the warehouse, and stores which files a project owns."""

import json
import os
from collections import Counter, defaultdict
from dataclasses import astuple, replace
from itertools import starmap
from pathlib import Path

from windetl.database.session import Session
from windetl.loading.ledger import Ledger, read_ledger
from windetl.loading.planning import around, site_position
from windetl.loading.request import LoadRequest
from windetl.loading.sources import list_files
from windetl.operation.inbox import Listing, Version, pattern_name
from windetl.operation.plan import Group
from windetl.operation.project import Project
from windetl.operation.state import project_name

_OF_GROUP = "project = ? and kind = ? and site is not distinct from ? and dataset is not distinct from ?"


def _key(request: LoadRequest) -> tuple[str, str | None, str | None]:
    return request.kind, request.site, request.dataset


def read_groups(session: Session | None, project: Project, name: str, listings: list[Listing]) -> list[Group]:
    """Return the groups that the project owned under this `name` and no longer names, then those that it names."""
    named = defaultdict(list)
    for listing in listings:
        named[_key(listing.entry.request)].append(listing)
    query = "select kind, site, dataset, bool_or(keep_removed) from windetl_store.project_files where project = ?"
    rows = session.execute(f"{query} group by all order by all", [name]).fetchall() if session else []
    kept_before = {(kind, site, dataset): keep_removed for kind, site, dataset, keep_removed in rows}
    groups = []
    for key in [*(key for key in kept_before if key not in named), *named]:
        own = named.get(key, [])
        keep_removed = any(listing.entry.keep_removed for listing in own) if own else kept_before[key]
        group = Group(LoadRequest(*key, keep_edits=True), Ledger(), [], own, keep_removed)
        group = read_again(session, group, name) if session else group
        present = {arrival.version.name for arrival in group.arrivals}
        on_disk = {old.name for old in group.owned if old.name in present or _exists(project, old.name)}
        patterns = {old.pattern for old in group.owned}
        heirs = [
            listing
            for listing in ([] if own else listings)
            if listing.entry.request.kind == key[0]
            and (listing.pattern in patterns or _key(listing.entry.request) not in kept_before)
        ]
        groups.append(replace(group, heirs=heirs, on_disk=on_disk))
    return groups


def _exists(project: Project, name: str) -> bool:
    return os.path.exists(project.path.parent / name)  # noqa: PTH110 (Path.exists raises where access is denied)


def read_again(session: Session, group: Group, name: str) -> Group:
    """Return a group with its ledger, its position and the files that it owns as they are now."""
    request = group.request
    position = site_position(session, request.site) if request.kind == "reanalysis" else None
    hashes = {arrival.version.sha256 for arrival in group.arrivals}
    group = replace(group, ledger=read_ledger(session, request, hashes), around=around(position))
    rows = session.execute(
        f"select name, pattern, sha256, options, modified_at from windetl_store.project_files where {_OF_GROUP} "
        "order by modified_at, name",
        [name, *_key(request)],
    )
    versions = [(version, group.files_of(version)) for version in starmap(Version, rows.fetchall())]
    # Format 1 did not note the times.
    owned = [replace(old, modified_at=old.modified_at or files[0].modified_at) for old, files in versions if files]
    return replace(group, owned=owned)


def save_owned(session: Session, project: Project, group: Group, versions: list[Version]) -> None:
    """Store the versions whose loads a group now owns."""
    place = [project_name(project), *_key(group.request)]
    if versions and {*versions} == {*group.owned}:
        change = f"update windetl_store.project_files set keep_removed = ? where {_OF_GROUP} and keep_removed != ?"
        session.execute(change, [group.keep_removed, *place, group.keep_removed])
        return
    session.execute(f"delete from windetl_store.project_files where {_OF_GROUP}", place)
    if versions:
        session.execute(
            "insert into windetl_store.project_files "
            "select ?, ?, ?, ?, unnest(?), unnest(?), unnest(?), unnest(?), unnest(?), ?",
            [*place, *map(list, zip(*map(astuple, versions), strict=True)), group.keep_removed],
        )


def former_name(session: Session, project: Project) -> str | None:
    """Return what the warehouse calls a project that has been renamed or moved since its last pass.

    That is a project whose file is gone from its place, and which has most in common with this one: the same `files`
    for the same site, the same files there, or the same outputs.
    """
    name, folder = project_name(project), project.warehouse.resolve().parent
    traits = session.execute(
        """select project, json_array(kind, site, dataset, unnest([pattern, parse_filename(name)]))
        from windetl_store.project_files
        union select project, key from stored_project_state where topic = 'outputs'"""
    ).fetchall()
    if any(other == name for other, _ in traits):
        return None
    own = [json.loads(job.key(output)) for job in project.jobs for output in job.outputs]
    for entry in project.loads if traits else []:
        for pattern in entry.patterns:
            names = [pattern_name(project, pattern), *(path.name for path in list_files(pattern)[0])]
            own += [[*_key(entry.request), text] for text in names]
    mine = {json.dumps(trait) for trait in own}
    shared = Counter(other for other, trait in traits if json.dumps(json.loads(trait)) in mine)
    ranked = sorted(shared, key=lambda other: (-shared[other], other))
    return next((other for other in ranked if _is_vacated(folder / other, project)), None)


def _is_vacated(path: Path, project: Project) -> bool:
    """Tell whether no other project is at a path. Where case is ignored, a renamed file is still there."""
    return not os.path.exists(path) or path.samefile(project.path)  # noqa: PTH110


def adopt(session: Session, project: Project, former: str) -> None:
    """Give a project all that the warehouse remembers under its former name. The caller holds the transaction."""
    name = project_name(project)
    session.execute("delete from stored_project_state where project = ?", [name])
    for table in ("windetl_store.project_files", "stored_project_state", "passes"):
        session.execute(f"update {table} set project = ? where project = ?", [name, former])
