"""What a project's passes remember, in the warehouse."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from windetl.database.session import Session
from windetl.database.sqltext import literal
from windetl.loading.sources import printable
from windetl.operation.project import Project
from windetl.version import __version__

State = dict[str, Any]


def relative_path(path: Path, folder: Path) -> str:
    """Return the way from a folder to a file, or the whole path where there is none, as between two drives."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:
        return path.as_posix()


def project_name(project: Project) -> str:
    """Return what tells this project from others that share its warehouse."""
    return printable(relative_path(project.path, project.warehouse.resolve().parent))


def read_state(session: Session, name: str, topic: str) -> dict[str, State]:
    """Return by key the states of a topic, for the project of this name."""
    rows = session.execute("select key, state from stored_project_state where project = ? and topic = ?", [name, topic])
    return {key: json.loads(state) for key, state in rows.fetchall()}


def save_state(session: Session, project: Project, topic: str, key: str, state: State | None) -> None:
    """Replace one state, or with None forget it, in a single statement."""
    session.execute(
        """merge into stored_project_state as old
        using (select $1 as project, $2 as topic, $3 as key, $4::json as state) as new using (project, topic, key)
        when matched and new.state is null then delete
        when matched and old.state::varchar != new.state::varchar then update set state = new.state
        when not matched and new.state is not null then insert""",
        [project_name(project), topic, key, None if state is None else json.dumps(state)],
    )


def digest(value: object) -> str:
    """Return a hash of plain data."""
    return hashlib.sha256(json.dumps(value, default=str, sort_keys=True).encode()).hexdigest()


def data_digest(session: Session, site: str | None, dataset: str | None) -> str:
    """Hash all that the figures of a site or dataset rest on; with neither, those of the whole warehouse."""
    loads, sites = "true", "true"
    if site is not None:
        sites = f"site = {literal(site)}"
        loads = f"load_id in (select load_id from site_loads where {sites})"
    if dataset is not None:
        loads = f"dataset = {literal(dataset)}" + (f" or {loads}" if site is not None else "")
    queries = [
        f"select kind, site, dataset, parse_filename(file), sha256, options from loads where {loads} order by load_id",
        f"from stored_settings where {sites} order by all",
        f"from sites where {sites} order by all",
        f"select sum(n_readings) from load_series where load_id in (select load_id from loads where {loads})",
        "select count(*) from hand_edits",
    ]
    return digest([__version__, *map(session.rows, queries)])


def custom_digest(project: Project) -> str:
    """Hash the names, sizes and times of the user's own queries, checks and templates."""
    if project.custom is None:
        return ""
    paths = [
        path for part in ("reports", "templates", "checks") for path in sorted((project.custom / part).rglob("[!.]*"))
    ]
    return digest([(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in paths if path.is_file()])
