"""One pass over a project: settings, files, reports and the index, logged in the warehouse."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime, timedelta

import filelock

from windetl.database.connect import connect, lock_wait_s
from windetl.database.settings import all_settings
from windetl.errors import WindetlError
from windetl.loading.sites import set_settings
from windetl.operation.index import update_index
from windetl.operation.outcome import Outcome, explain
from windetl.operation.outputs import write_due
from windetl.operation.project import Project
from windetl.operation.reconcile import reconcile
from windetl.operation.state import project_name, read_state, save_state


def run_pass(
    project: Project,
    *,
    force: bool = False,
    now: datetime | None = None,
    tell: Callable[[str], None] = lambda message: None,
) -> Outcome:
    """Bring the warehouse and the outputs up to date. What fails is in `problems`, and stops nothing else."""
    outcome = Outcome(tell)
    with _alone(project):
        now = (now or datetime.now(UTC)).astimezone(UTC)
        started = time.monotonic()
        pass_id = _log_start(project, now)
        with _noting(outcome):
            _apply_settings(project)
        with _noting(outcome):
            reconcile(project, outcome, force=force)
        with _noting(outcome):
            _refresh(project, outcome)
        with _noting(outcome):
            write_due(project, now, outcome, force=force)
        with _noting(outcome):
            update_index(project, now, outcome)
        _log_end(project, pass_id, now + timedelta(seconds=time.monotonic() - started), outcome)
    tell(
        f"Pass {pass_id} at {now:%Y-%m-%d %H:%M} UTC: {len(outcome.loaded)} loaded, {len(outcome.unloaded)} unloaded, "
        f"{len(outcome.written)} written, {len(outcome.problems)} failed."
    )
    return outcome


@contextmanager
def _alone(project: Project) -> Iterator[None]:
    """Hold the lock that passes on one warehouse share. The system releases it if the process is killed."""
    warehouse = project.warehouse.resolve()
    wait_s = lock_wait_s()
    with ExitStack() as stack:
        try:
            warehouse.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(filelock.FileLock(warehouse.with_name(f".{warehouse.name}.lock"), timeout=wait_s))
        except filelock.Timeout:
            raise WindetlError(
                f"another pass is still running; waited {wait_s:g} s. Nothing was done.", path=warehouse, retryable=True
            ) from None
        except OSError as error:
            raise WindetlError(f"its folder cannot be written: {error.strerror}.", path=warehouse) from error
        yield


@contextmanager
def _noting(outcome: Outcome) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        outcome.fail(explain(error))


def _apply_settings(project: Project) -> None:
    """Store the project's settings. One that it set before, and no longer names, goes back to its default."""
    with connect(project.warehouse, write=True) as session:
        before = read_state(session, project, "settings")
        for site in sorted(before.keys() | project.settings.keys()):
            values = project.settings.get(site, {})
            dropped = dict.fromkeys(before.get(site, {}).keys() & all_settings().keys())
            set_settings(session, site, dropped | values)
            if values != before.get(site):
                save_state(session, project, "settings", site, values or None)


def _refresh(project: Project, outcome: Outcome) -> None:
    """Where the project asks for it, store the results that its sites and datasets lack."""
    if project.refresh:
        from windetl.database.results import refresh

        with connect(project.warehouse, write=True, custom=project.custom) as session:
            done = refresh(session, sorted(project.sites.intersection(session.sites())), project.datasets)
        if stored := [*done.sites, *done.datasets]:
            outcome.tell(f"Stored the results of {', '.join(stored)}.")


def _log_start(project: Project, now: datetime) -> int:
    with connect(project.warehouse, write=True, create=True) as session:
        pass_id: int = session.value(
            "insert into passes (pass_id, project, started_at) "
            "select coalesce(max(pass_id), 0) + 1, ?, ? from passes returning pass_id",
            [project_name(project), now.replace(tzinfo=None)],
        )
    return pass_id


def _log_end(project: Project, pass_id: int, now: datetime, outcome: Outcome) -> None:
    with connect(project.warehouse, write=True) as session:
        session.execute(
            "update passes set finished_at = ?, loaded = ?, unloaded = ?, written = ?, problems = ? where pass_id = ?",
            [now.replace(tzinfo=None), outcome.loaded, outcome.unloaded, outcome.written, outcome.problems, pass_id],
        )
