"""What the commands share: asking for consent, and text tables."""

import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated

import typer

from windetl.errors import WindetlError
from windetl.progress import say

Yes = Annotated[bool, typer.Option("--yes", help="Do not ask.")]


def confirm(what: str, *, yes: bool) -> None:
    """Say what is to be destroyed, and go on only if the user agrees or has agreed."""
    say(what)
    if yes:
        return
    try:
        print("This cannot be undone. Go on? [y/N] ", end="", file=sys.stderr, flush=True)
        answer = sys.stdin.readline()
    except OSError:
        answer = ""
    if answer.strip().lower() not in ("y", "yes"):
        raise WindetlError("Nothing was deleted. Answer y, or add --yes.", option="yes")


def print_table(names: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print rows in aligned columns, numbers to the right. Nothing is wrapped or cut."""
    print(format_table(names, rows))


def format_table(names: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """Return the text that `print_table` prints."""
    cells = [[_cell(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(names, *cells, strict=True)]
    numeric = [any(isinstance(row[i], int | float | Decimal) for row in rows) for i in range(len(names))]
    return "\n".join(
        "  ".join(
            text.rjust(width) if right else text.ljust(width)
            for text, width, right in zip(line, widths, numeric, strict=True)
        ).rstrip()
        for line in [names, ["-" * width for width in widths], *cells]
    )


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.6g}" if abs(value) < 1e5 else f"{value:.0f}" if abs(value) < 1e15 else repr(value)
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return text if text.isprintable() else repr(text)[1:-1]
