"""What the user is told while work goes on: messages, and the progress bar of a long job."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(*, is_long: bool = True) -> Iterator[Callable[[str, float], None]]:
    """Yield a function that takes what is being done and the share done. It draws only where stderr is a terminal."""
    if not is_long or not sys.stderr.isatty():
        yield lambda label, done: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=1)
        yield lambda label, done: bar.update(task, description=label, completed=done)


def say(message: str) -> None:
    """Print a message. Only data goes to stdout."""
    print(message, file=sys.stderr)
