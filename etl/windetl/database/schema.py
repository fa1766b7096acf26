"""Brings a warehouse file to this release: numbered migrations, then the stored views and macros."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import duckdb

from windetl.database import refresh
from windetl.database.definitions import catalogue
from windetl.database.sqltext import header, identifier, literal
from windetl.errors import WindetlError
from windetl.resources import data_path


def _migrations() -> list[tuple[int, Path]]:
    """Return the scripts in order. The number that starts a name is the format version that the script belongs to."""
    return [(int(p.name.partition("_")[0]), p) for p in sorted(data_path("warehouse", "migrations").glob("*.sql"))]


def format_version() -> int:
    """Return the format that this release writes."""
    return _migrations()[-1][0]


@cache
def _fingerprint() -> str:
    """Hash all that shapes the stored views and the derived rows, so that a file from another release is renewed."""
    known = catalogue()
    texts = [d.sql for d in known.definitions.values()] + [repr(known.columns)]
    return hashlib.sha256("\0".join(texts + [step.sql for step in refresh.steps()]).encode()).hexdigest()


def is_current(connection: duckdb.DuckDBPyConnection, path: Path) -> bool:
    """Tell whether the file needs no upgrade. Refuses a file from a newer release."""
    return _stored_state(connection, path) == (format_version(), _fingerprint())


def _stored_state(connection: duckdb.DuckDBPyConnection, path: Path) -> tuple[int, str]:
    tables = connection.execute("select table_name from duckdb_tables() where not temporary").fetchall()
    if not tables:
        return 0, ""
    if ("warehouse_format",) not in tables:
        raise WindetlError("is a DuckDB file but not a windetl warehouse. Name another file with --db.", path=path)
    [(version, fingerprint, writer)] = connection.execute(
        "select format_version, fingerprint, written_by from warehouse_format"
    ).fetchall()
    if version > format_version():
        raise WindetlError(
            f"was written by windetl {writer} in format {version}, and this release reads up to format "
            f"{format_version()}. Upgrade windetl to open it.",
            path=path,
        )
    return version, fingerprint


def upgrade(connection: duckdb.DuckDBPyConnection, path: Path, release: str) -> None:
    """Run the missing migrations and replace the stored views and macros. The caller holds the transaction."""
    version, _ = _stored_state(connection, path)
    for number, script in _migrations():
        if number > version:
            connection.execute(script.read_text(encoding="utf-8"))
    known = catalogue()
    stored = [name for name in known.closure(known.definitions) if name not in known.live]
    for name, kind in connection.execute("select name, kind from stored_definitions").fetchall():
        if name not in stored:
            connection.execute(f"drop {kind} if exists {identifier(name)}")
    create_definitions(connection, stored, temporary=False)
    connection.execute("delete from stored_definitions; delete from warehouse_format")
    connection.execute(
        "insert into stored_definitions (name, kind) select unnest(?), unnest(?)",
        [stored, [known.definitions[name].kind for name in stored]],
    )
    connection.execute("insert into warehouse_format values (?, '', ?)", [format_version(), release])
    comment(connection, stored, _migrated_tables())


def create_definitions(connection: duckdb.DuckDBPyConnection, names: list[str], *, temporary: bool) -> None:
    """Create these views and macros, which come each after what it needs.

    Creating a view binds every view beneath it again, which takes many seconds over the whole catalogue. So each view
    that others use first gets an empty temporary table of its shape, and the views replace those from the top down.
    """
    known = catalogue()
    definitions = [known.definitions[name] for name in names]
    used = set().union(*(known.uses(name) for name in names))
    for definition in definitions:
        if definition.kind != "view":
            connection.execute(definition.create_statement(temporary=temporary))
        elif definition.name in used:
            connection.execute(f"create temp table {definition.name} as from (\n{definition.sql}\n) with no data")
    for view in (definition for definition in reversed(definitions) if definition.kind == "view"):
        connection.execute(f"drop table if exists temp.{view.name}; {view.create_statement(temporary=temporary)}")


def mark_current(connection: duckdb.DuckDBPyConnection) -> None:
    """Record that the upgrade is complete. Until then the next connection does it again."""
    connection.execute("update warehouse_format set fingerprint = ?", [_fingerprint()])


def comment(connection: duckdb.DuckDBPyConnection, names: Iterable[str], tables: Iterable[str] = ()) -> None:
    """Attach the descriptions of `sql/` to these definitions and their columns, and to the columns of `tables`."""
    known = catalogue()
    headers = {name: header(known.definitions[name].sql) for name in names}
    statements = [
        f"comment on {known.definitions[name].kind} {name} is {literal(description)}"
        for name, (description, _) in headers.items()
    ]
    bare = connection.execute(
        "select schema_name, table_name, column_name from duckdb_columns() where not internal and comment is null"
    ).fetchall()
    own = {*headers, *tables}
    for schema, relation, column in bare:
        text = headers.get(relation, ("", {}))[1].get(column) or known.columns.get(column)
        if text and relation in own:
            statements.append(f"comment on column {schema}.{relation}.{identifier(column)} is {literal(text)}")
    connection.execute(";\n".join(statements))


def _migrated_tables() -> set[str]:
    scripts = (path.read_text(encoding="utf-8") for _, path in _migrations())
    return {name for sql in scripts for name in re.findall(r"^create table (?:\w+\.)?(\w+)", sql, re.MULTILINE)}
