"""The progress bar of a load."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# A smaller load is over before a bar could be read.
_WORTH_A_BAR_BYTES = 2_000_000


@contextmanager
def progress_bar(total_bytes: int) -> Iterator[Callable[[str, float], None]]:
    """Yield a function that takes what is being done and the share done. It draws only where stderr is a terminal."""
    if total_bytes < _WORTH_A_BAR_BYTES or not sys.stderr.isatty():
        yield lambda label, done: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=1)
        yield lambda label, done: bar.update(task, description=label, completed=done)
