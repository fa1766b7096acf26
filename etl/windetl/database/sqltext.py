"""Puts values into SQL text safely, and finds the names that SQL text uses."""

import re
from collections.abc import Mapping

Scalar = str | int | float | bool | None

_COMMENT_OR_STRING = re.compile(r"--[^\n]*|/\*.*?\*/|'(?:[^']|'')*'", re.DOTALL)
_PARAMETER = re.compile(_COMMENT_OR_STRING.pattern + r"|\$([a-z_]+)", re.DOTALL)
_RELATION = re.compile(r"(?<!distinct )\b(?:from|join)\s+(\w+)\b(?!\.)")
_CALL = re.compile(r"\b(\w+)\(")
_CTE = re.compile(r"\b(\w+)\s+as\s+(?:not\s+)?(?:materialized\s+)?\(")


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


def names_used(sql: str) -> set[str]:
    """Return the relations that follow FROM or JOIN and the functions that are called, less the query's own CTEs."""
    code = _COMMENT_OR_STRING.sub(" ", sql).lower()
    return (set(_RELATION.findall(code)) - set(_CTE.findall(code))) | set(_CALL.findall(code))


def words(sql: str) -> set[str]:
    """Return every word of a query: a superset of the names it uses, however it is written."""
    return set(re.findall(r"\w+", sql.lower()))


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
