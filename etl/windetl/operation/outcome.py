"""What a pass did."""

from collections.abc import Callable
from dataclasses import dataclass, field

from windetl.errors import WindetlError
from windetl.interrupts import is_interrupt


@dataclass
class Outcome:
    """The files and outputs of one pass, named from the project's folder. `tell` hears of each as it happens."""

    tell: Callable[[str], None] = field(repr=False, compare=False)
    loaded: list[str] = field(default_factory=list)
    unloaded: list[str] = field(default_factory=list)
    written: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def fail(self, problem: str) -> None:
        """Note a problem. The pass goes on, and ends with a non-zero status."""
        self.problems.append(problem)
        self.tell(f"Error: {problem}")


def explain(error: Exception) -> str:
    """Word an error. One that is no mistake of the user's keeps its type, for a bug report. Ctrl-C ends the pass."""
    if is_interrupt(error):
        raise KeyboardInterrupt from error
    return str(error) if isinstance(error, WindetlError) else f"{type(error).__name__}: {error}"
