"""Makes a project's passes in the foreground."""

import signal
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path

from windetl.errors import WindetlError
from windetl.operation.passes import note_failure, run_pass
from windetl.operation.project import Overrides, Project, read_project

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def keep_running(path: Path, overrides: Overrides, *, tell: Callable[[str], None]) -> None:
    """Make passes until a signal comes. A pass under way is finished first, unless a second signal comes."""
    project = read_project(path, overrides)
    stopping = False

    def stop(*_: object) -> None:
        nonlocal stopping
        stopping = True
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_DFL)

    handlers = {number: signal.signal(number, stop) for number in _SIGNALS}
    tell(f"Checking {path} every {project.check_minutes} min, and when a report is due. Ctrl-C stops.")
    try:
        while not stopping:
            started = datetime.now(UTC)
            try:
                project = _read_again(path, overrides, project, started)
                run_pass(project, tell=tell)
            except WindetlError as error:
                tell(f"Error: {error}")
            wake_at = next_pass(project, started)
            # Short sleeps notice a signal, and a clock that jumped while the machine was suspended.
            while not stopping and datetime.now(UTC) < wake_at:
                time.sleep(0.2)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    tell("Stopped.")


def _read_again(path: Path, overrides: Overrides, last: Project, now: datetime) -> Project:
    """Read the project file. Where it has become unreadable, the index that it last named says so."""
    try:
        return read_project(path, overrides)
    except WindetlError as error:
        note_failure(last, now, error)
        raise


def next_pass(project: Project, last: datetime) -> datetime:
    """Return when the pass after one that began at `last` should begin."""
    scheduled = [moment for job in project.jobs if (moment := job.next_time(last, project.zone))]
    return min([last + timedelta(minutes=project.check_minutes), *scheduled])
