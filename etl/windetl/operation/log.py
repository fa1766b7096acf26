"""The log of passes. One that cannot reach the warehouse is noted in a file beside it, which the next pass takes in."""

import json
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from windetl.database.connect import connect
from windetl.database.session import Row, Session
from windetl.loading.aside import is_missed
from windetl.operation.groups import adopt, former_name
from windetl.operation.outcome import Outcome
from windetl.operation.project import Project
from windetl.operation.state import project_name

_NEXT = """insert into passes (pass_id, project, started_at, finished_at, problems, lost, lost_loads)
    select coalesce(max(pass_id), 0) + 1, ?, ?, ?, ?, [], [] from passes returning pass_id"""


def log_start(project: Project, now: datetime, outcome: Outcome) -> int:
    """Begin a pass's row of `passes`, under the project's present name, and return its number."""
    with connect(project.warehouse, write=True, create=True) as session:
        with session.transaction():
            for missed in _missed(project):
                session.execute(_NEXT, [missed["project"], missed["at"], missed["at"], missed["problems"]])
            if former := former_name(session, project):
                adopt(session, project, former)
                outcome.tell(f"This project was {former} before.")
            pass_id: int = session.value(_NEXT, [project_name(project), now.replace(tzinfo=None), None, None])
        with suppress(OSError):
            _notes(project).unlink()
    return pass_id


def log_end(project: Project, pass_id: int, now: datetime, outcome: Outcome) -> None:
    """Complete a pass's row."""
    with connect(project.warehouse, write=True) as session:
        session.execute(
            "update passes set finished_at = ?, loaded = ?, unloaded = ?, written = ?, problems = ? where pass_id = ?",
            [now.replace(tzinfo=None), outcome.loaded, outcome.unloaded, outcome.written, outcome.problems, pass_id],
        )


def log_missed(project: Project, now: datetime, problem: str) -> None:
    """Note a pass that could not begin."""
    note = {"project": project_name(project), "at": now.replace(tzinfo=None).isoformat(), "problems": [problem]}
    with suppress(OSError), _notes(project).open("a", encoding="utf-8") as file:
        file.write(json.dumps(note) + "\n")


def _notes(project: Project) -> Path:
    return project.warehouse.with_name(f".{project.warehouse.name}.missed")


def _missed(project: Project) -> list[Row]:
    notes = []
    with suppress(OSError):
        for line in _notes(project).read_bytes().splitlines():
            with suppress(ValueError):
                notes.append(json.loads(line))
    return notes


def recent_trouble(session: Session, project: Project, pass_id: int | None, now: datetime) -> dict[str, list[Row]]:
    """Return the `failures` of other passes within `stale_days`, and the `losses` that have not been made good."""
    since = [project_name(project), now.replace(tzinfo=None) - timedelta(days=project.stale_days)]
    failures = session.rows(
        """select problem, count(*) as n, min(started_at) as first_at, max(started_at) as last_at from (
            select started_at, unnest(coalesce(problems, ['The pass was stopped before it finished.'])) as problem
            from passes where project = ? and started_at >= ? and pass_id is distinct from ?
        ) group by problem order by last_at desc, problem limit 20""",
        [*since, pass_id],
    )
    losses = session.rows(
        """select started_at, lost,
            list_sort(list_intersect(lost_loads, (select list(load_id) from windetl_store.set_aside))) as loads
        from passes where project = ? and started_at >= ? and len(loads) > 0 order by pass_id desc""",
        since,
    )
    return {"failures": failures, "losses": [loss for loss in losses if is_missed(session, loss["loads"])]}
