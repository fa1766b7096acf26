"""The one exception that a user's mistake raises."""

import difflib
import re
from collections.abc import Collection
from pathlib import Path


class WindetlError(Exception):
    """A problem the user can mend. The message names the file, the cause and the option that fixes it.

    `reason` is the message without `path`, the file at fault. `option` is the option that mends it, spelled as the API
    spells it; the reason spells it as a flag. `retryable` says that the same call may work later with nothing changed,
    as when a lock is held.
    """

    def __init__(
        self, reason: str, *, path: Path | str | None = None, option: str | None = None, retryable: bool = False
    ) -> None:
        super().__init__(reason)
        self.reason = reason
        self.path = path
        self.option = option
        self.retryable = retryable

    def __str__(self) -> str:
        return self.reason if self.path is None else f"{self.path}: {self.reason}"

    def in_project(self, place: str) -> "WindetlError":
        """Return the error as a table of a project file words it: after `place`, and with its option as a key."""
        text = as_keys(str(self), [self.option] if self.option else [])
        return WindetlError(f"{place}: {text}", option=self.option, retryable=self.retryable)


def as_keys(text: str, options: Collection[str]) -> str:
    """Return a message with the flags of these options spelled as the keys of a project file."""
    for option in options:
        text = re.sub(rf"(?:\bthe )?--{option.replace('_', '-')}\b(?: NAME\b)?", f"the key {option}", text)
    return text


def unreadable(name: Path | str, error: OSError) -> WindetlError:
    """Return the error for a file that the system would not let us read."""
    return WindetlError(f"cannot be read: {cause(error)}", path=name, retryable=True)


def cause(error: OSError) -> str:
    """Word what the system said. Windows denies access to a file that another program has open."""
    hint = " If Excel or another program has it open, close it there." if isinstance(error, PermissionError) else ""
    return f"{error.strerror or error}.{hint}"


def nearest(name: str, known: Collection[str], otherwise: str) -> str:
    """Return the hint for an unknown name: the known one that is most like it, else `otherwise`."""
    near = difflib.get_close_matches(name, known, n=1)
    return f"Did you mean {near[0]}?" if near else otherwise
