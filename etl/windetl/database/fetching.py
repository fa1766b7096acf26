"""Brings the rows of a query's result into Python without losing anything."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import TYPE_CHECKING, Any

import duckdb

from windetl.database.sqltext import identifier

if TYPE_CHECKING:
    from duckdb.sqltypes import DuckDBPyType

# The types that reach Python whole. Others lose something (the months of an interval), or need a library (pytz).
_NATIVE = re.compile(
    r"boolean|u?(tiny|small|big|huge)int|u?integer|float|double|decimal|varchar|enum|date|time|timestamp(_m?s)?"
)


def python_rows(result: duckdb.DuckDBPyRelation) -> Iterator[tuple[Any, ...]]:
    """Yield the rows of a result. A value that Python has no faithful type for comes as DuckDB's text."""
    types = result.types
    if any(_fetchable(type_) != _fetchable(type_, keep=True) for type_ in types):
        result = result.project(", ".join(f"#{i + 1}::{_fetchable(type_)} as c{i}" for i, type_ in enumerate(types)))
    zoned = {i for i, type_ in enumerate(types) if type_.id == "timestamp with time zone"}
    for row in result.iter_rows():
        yield tuple(_moment(value) if i in zoned else value for i, value in enumerate(row)) if zoned else row


def _fetchable(type_: "DuckDBPyType", *, keep: bool = False) -> str:
    """Spell a type with VARCHAR for each part that is not native, or with `keep`, as it is."""
    if type_.id not in ("list", "array", "map", "struct") or not type_.children:
        return str(type_) if keep or _NATIVE.fullmatch(type_.id) else "VARCHAR"
    parts = [(name, _fetchable(part, keep=keep)) for name, part in type_.children if not isinstance(part, int | list)]
    if type_.id == "map":
        return f"MAP({parts[0][1]}, {parts[1][1]})"
    if type_.id == "struct":
        return f"STRUCT({', '.join(f'{identifier(name)} {part}' for name, part in parts)})"
    return f"{parts[0][1]}[]"


def _moment(text: str | None) -> datetime | str | None:
    try:
        return datetime.fromisoformat(text or "")
    except ValueError:
        return text
