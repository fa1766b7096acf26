"""Puts values into SQL text safely, and reads the comment that opens a file."""

import re
from collections.abc import Mapping

Scalar = str | int | float | bool | None

_COMMENT_OR_STRING = re.compile(r"--[^\n]*|/\*.*?\*/|'(?:[^']|'')*'", re.DOTALL)
_PARAMETER = re.compile(_COMMENT_OR_STRING.pattern + r"|\$([a-z_]+)", re.DOTALL)


def literal(value: Scalar) -> str:
    """Return `value` as a SQL literal."""
    if value is None:
        return "null"
    if isinstance(value, str):
        return "'" + value.replace("'", "''") + "'"
    return str(value).lower()


def identifier(name: str) -> str:
    """Return `name` as a quoted SQL identifier."""
    return '"' + name.replace('"', '""') + '"'


def bind(sql: str, parameters: Mapping[str, Scalar]) -> str:
    """Replace each `$name` with its literal.

    Literals let DuckDB prune by them, work in multi-statement scripts, and leave SQL that a user can paste and run.
    """
    return _PARAMETER.sub(lambda m: literal(parameters[m[1]]) if m[1] in parameters else m[0], sql)


def header(sql: str) -> tuple[str, dict[str, str]]:
    """Split a file's opening comment into its description and its `-- :column: text` lines."""
    description: list[str] = []
    columns: dict[str, str] = {}
    for line in sql.splitlines():
        if not line.startswith("--"):
            break
        if match := re.match(r"-- :(\w+): (.*)", line):
            columns[match[1]] = match[2]
        else:
            description.append(line[2:].strip())
    return " ".join(description).strip(), columns
