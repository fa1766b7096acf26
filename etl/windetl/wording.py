"""Puts quantities into words, for messages and reports alike."""

import re

from windetl.durations import DAY_S, LONGEST_MONTH_S, SHORTEST_MONTH_S


def duration(seconds: float | None) -> str:
    """Return a step in its largest whole unit: 600 is `10 min`."""
    if seconds is None:
        return ""
    if SHORTEST_MONTH_S <= seconds <= LONGEST_MONTH_S:
        return "1 month"
    for unit, length in (("d", DAY_S), ("h", 3600), ("min", 60)):
        if seconds % length == 0:
            return f"{seconds // length:g} {unit}"
    return f"{seconds:g} s"


def counted(number: int, noun: str) -> str:
    """Return a number with its noun: `1 file`, `2,000 files`."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def quoted(word: str) -> str:
    """Return a word of a command as cmd, PowerShell and POSIX shells all read it."""
    return word if re.fullmatch(r"[\w./:-]+", word) else f'"{word}"'
