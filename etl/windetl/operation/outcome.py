"""What a pass did."""

from collections.abc import Callable
from dataclasses import dataclass, field

from windetl.database.session import Row
from windetl.errors import WindetlError
from windetl.interrupts import is_interrupt
from windetl.loading.request import LoadRequest
from windetl.loading.sources import printable


@dataclass
class Outcome:
    """The files and outputs of one pass, named from the project's folder. `tell` hears of each as it happens.

    `lost` says which series lost readings. A dry run fills only `plan` and `problems`.
    """

    tell: Callable[[str], None] = field(repr=False, compare=False)
    loaded: list[str] = field(default_factory=list)
    unloaded: list[str] = field(default_factory=list)
    written: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)
    plan: list[Row] = field(default_factory=list)
    _incomplete: list[LoadRequest] = field(default_factory=list, repr=False, compare=False)

    def fail(self, problem: str, files: LoadRequest | None = None) -> None:
        """Note a problem, and the `files` that it is with. The pass goes on, and ends with a non-zero status."""
        self.problems.append(printable(problem))
        self._incomplete += [files] if files else []
        self.tell(f"Error: {self.problems[-1]}")

    def lacks_files(self, site: str | None, dataset: str | None) -> bool:
        """Tell whether a file failed that a site or dataset may rest on; with neither, whether any did."""
        return any(
            (site is None and dataset in (None, files.dataset)) or (site is not None and files.site in (None, site))
            for files in self._incomplete
        )


def explain(error: Exception) -> str:
    """Word an error. One that is no mistake of the user's keeps its type, for a bug report. Ctrl-C ends the pass."""
    if is_interrupt(error):
        raise KeyboardInterrupt from error
    return printable(str(error) if isinstance(error, WindetlError) else f"{type(error).__name__}: {error}")
