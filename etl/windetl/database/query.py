"""Runs a user's own SQL, and describes what there is to query."""

import difflib
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from windetl.database.definitions import catalogue
from windetl.database.session import Row, Session
from windetl.database.sqltext import header, identifier, words
from windetl.errors import WindetlError

if TYPE_CHECKING:
    from duckdb.sqltypes import DuckDBPyType

_CHANGES = frozenset({"insert", "update", "delete", "merge", "truncate", "copy"})
_TOKEN = re.compile(r"""'((?:[^']|'')*)'|"([^"]*)"|([^\s'"(),;$]+)""")
# The types that reach Python whole. Others lose something (the months of an interval), or need a library (pytz).
_NATIVE = re.compile(
    r"boolean|u?(tiny|small|big|huge)int|u?integer|float|double|decimal|varchar|enum|date|time|timestamp(_m?s)?"
)


@contextmanager
def run_query(
    session: Session, sql: str, parameters: object = None, *, write: bool
) -> Iterator[duckdb.DuckDBPyRelation | None]:
    """Yield the last statement's result, if it has one, and word DuckDB's errors, also those raised while fetching."""
    try:
        statements = session.connection.extract_statements(sql)
        if not statements:
            raise WindetlError("The query is empty.")
        actions = [s.query for s in statements if s.type != duckdb.StatementType.SELECT]
        for action in actions:
            _protect_file(session, action, write=write)
        session.prepare_for(sql, write=write)
        try:
            yield session.connection.sql(sql, params=parameters)
        finally:
            if write and actions:
                _follow_edit(session, sql, words(" ".join(actions)))
    except duckdb.OutOfMemoryException:
        raise
    except duckdb.Error as error:
        if "read-only mode" in str(error):
            raise WindetlError("The query would change the warehouse. Add --write to allow that.") from error
        raise WindetlError(str(error).strip()) from error


def _protect_file(session: Session, statement: str, *, write: bool) -> None:
    """A read-only connection still writes files: COPY TO or ATTACH could reach the warehouse by its path."""
    paths = session.execute("select path from duckdb_databases() where path is not null").fetchall()
    for quoted, named, bare in _TOKEN.findall(statement):
        name = (quoted.replace("''", "'") or named or bare).removeprefix("duckdb:").removeprefix("file://")
        with suppress(OSError, ValueError, RuntimeError):
            target = Path(name.removesuffix(".wal")).expanduser()
            if any(target.samefile(path) for (path,) in paths):
                raise WindetlError(f"{name}: is the warehouse itself. Name another file.")
    if not write and re.search(r"\bcopy\b.*\bto\s*[(?$]|\battach\b[^']*[(?$]", statement, re.IGNORECASE | re.DOTALL):
        raise WindetlError("Name the file in plain quotes, or add --write.")


def _follow_edit(session: Session, sql: str, used: set[str]) -> None:
    """Log a change made by hand, and let the flags and derived series follow the tables they come from."""
    if not used & (_CHANGES | {"create", "alter", "drop"}):
        return
    session.roll_back()
    with session.transaction():
        session.execute("insert into hand_edits values (now()::timestamp, ?)", [sql])
        if used & _CHANGES and any(word == "readings" or word.startswith("stored_") for word in used):
            session.refresh(session.sites())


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


def list_relations(session: Session) -> list[Row]:
    """Return the `name`, `kind` and `description` of every table, view, macro and Python function."""
    known = catalogue()
    stored = session.rows(
        "select table_name as name, 'table' as kind, comment as description from duckdb_tables() where not internal "
        "union all select view_name, 'view', comment from duckdb_views() where not internal"
    )
    entries = {row["name"]: row for row in stored}
    for name, definition in known.definitions.items():
        entries[name] = {
            "name": definition.signature,
            "kind": {"view": "view", "macro": "function", "macro table": "table function"}[definition.kind],
            "description": definition.description,
        }
    for name, function in known.functions.items():
        call = f"{name}({', '.join(function.arguments)})"
        entries[name] = {"name": call, "kind": "function", "description": " ".join(function.description.split())}
    return sorted(entries.values(), key=lambda row: (row["kind"] != "view", row["kind"], row["name"]))


def describe_relation(session: Session, name: str) -> list[Row]:
    """Return the `column`, `type` and `description` of each column of a table or view."""
    names = [row["name"] for row in list_relations(session) if row["kind"] in ("table", "view")]
    if name not in names:
        near = difflib.get_close_matches(name, names, n=1)
        hint = f"Did you mean {near[0]}?" if near else "`windetl sql --list` names them."
        raise WindetlError(f"There is no table or view {name!r}. {hint}")
    return relation_columns(session, name)


def relation_columns(session: Session, name: str) -> list[Row]:
    """The same for a relation that is known to exist."""
    known = catalogue()
    if definition := known.definitions.get(name):
        session.provide(known.uses(name))
        own = header(definition.sql)[1]
        return [
            {"column": column, "type": type_, "description": own.get(column, known.columns.get(column))}
            for column, type_, *_ in session.connection.execute(f"describe {definition.sql}").fetchall()
        ]
    return session.rows(
        'select column_name as "column", data_type as type, comment as description '
        "from duckdb_columns() where table_name = ? and not internal order by column_index",
        [name],
    )
