"""One pass over a project: settings, files, downloads, reports and the index, logged in the warehouse."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime, timedelta

import filelock

from windetl.database.connect import connect, lock_wait_s
from windetl.database.settings import all_settings
from windetl.errors import WindetlError
from windetl.loading.sites import set_settings
from windetl.operation.downloads import fetch_all, preview_fetches
from windetl.operation.index import Judgements, update_index
from windetl.operation.log import log_end, log_missed, log_start
from windetl.operation.outcome import Outcome, explain
from windetl.operation.outputs import write_due
from windetl.operation.project import Project
from windetl.operation.reconcile import preview, reconcile
from windetl.operation.state import project_name, read_state, save_state


def run_pass(
    project: Project,
    *,
    force: bool = False,
    dry_run: bool = False,
    now: datetime | None = None,
    tell: Callable[[str], None] = lambda message: None,
) -> Outcome:
    """Bring the warehouse and the outputs up to date. What fails is in `problems`, and stops nothing else.

    A dry run changes nothing, and returns in `plan` what would happen to each file.
    """
    outcome = Outcome(tell)
    for warning in project.warnings:
        tell(f"Warning: {warning}")
    if dry_run:
        preview(project, outcome, force=force)
        preview_fetches(project, outcome, force=force)
        return outcome
    with ExitStack() as stack:
        try:
            stack.enter_context(_pass_lock(project))
        except WindetlError as error:
            # The index is for the pass that is running to write.
            log_missed(project, now or datetime.now(UTC), explain(error))
            raise
        now = (now or datetime.now(UTC)).astimezone(UTC)
        started = time.monotonic()
        try:
            pass_id = log_start(project, now, outcome)
        except WindetlError as error:
            note_failure(project, now, error)
            raise
        with _recording_failure(outcome):
            _apply_settings(project)
        with _recording_failure(outcome):
            reconcile(project, pass_id, outcome, force=force)
        with _recording_failure(outcome):
            fetch_all(project, outcome, force=force)
        with _recording_failure(outcome):
            _refresh(project, outcome)
        judgements = Judgements(project)
        with _recording_failure(outcome):
            write_due(project, now, outcome, force=force, after_reports=judgements.of)
        with _recording_failure(outcome):
            update_index(judgements, pass_id, now, outcome.problems)
        log_end(project, pass_id, now + timedelta(seconds=time.monotonic() - started), outcome)
    tell(
        f"Pass {pass_id} at {now:%Y-%m-%d %H:%M} UTC: {len(outcome.loaded)} loaded, {len(outcome.unloaded)} unloaded, "
        f"{len(outcome.written)} written, {len(outcome.problems)} failed."
    )
    return outcome


def note_failure(project: Project, now: datetime, error: WindetlError) -> None:
    """Put a pass that could not begin into the log and on the index, as far as either can be written."""
    problem = f"The pass could not begin: {explain(error)}"
    log_missed(project, now, problem)
    with suppress(WindetlError):
        update_index(Judgements(project), None, now, [problem])


@contextmanager
def _pass_lock(project: Project) -> Iterator[None]:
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
def _recording_failure(outcome: Outcome) -> Iterator[None]:
    """Add any error of the block to the outcome, so that the pass goes on."""
    try:
        yield
    except Exception as error:
        outcome.fail(explain(error))


def _apply_settings(project: Project) -> None:
    """Store the project's settings. One that it set before, and no longer names, goes back to its default."""
    with connect(project.warehouse, write=True) as session:
        before = read_state(session, project_name(project), "settings")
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
