"""Keeps copies of the views and macros that need no Python in the file, for other DuckDB clients."""

import json
from collections import Counter
from collections.abc import Collection

import duckdb

from windetl.database import freshness
from windetl.database.catalogue import Catalogue, catalogue
from windetl.database.ownership import MAIN_TABLES, STORE, Objects
from windetl.database.sqltext import header, identifier, literal
from windetl.progress import say


def stored_names(known: Catalogue) -> list[str]:
    """Return what is copied, each after what it needs: the views of `sql/`, the public macros, and all they use."""
    plain = (d for name, d in known.definitions.items() if name not in known.needing_python and d.topic != "checks")
    return known.closure(d.name for d in plain if not d.is_intermediate or (d.object_type == "view" and not d.reads))


def renew_copies(connection: duckdb.DuckDBPyConnection) -> None:
    """Make the copies those of this release, and put back any that were dropped. The caller holds the transaction.

    A name that the user has given to an object of their own is left to it, and nothing that is built on that name is
    stored. The connection must hold none of windetl's temporary views.
    """
    known, objects = catalogue(), Objects(connection)
    hidden = {name for name in objects.own if name in known}
    listed = dict(connection.execute("select name, kind from stored_definitions").fetchall())
    is_same_release = connection.execute("from warehouse_format").fetchall()[0][1] == known.fingerprint
    if is_same_release and listed == objects.copies | dict.fromkeys(hidden, "hidden"):
        return
    for name in sorted(name for name in hidden if listed.get(name) != "hidden"):
        say(f"Your own {name} has the name of one of windetl's. Your queries get yours, and windetl's get its own.")
    blocked = known.built_on(hidden)
    wanted = [name for name in stored_names(known) if name not in blocked]
    stale = [name for name in objects.copies if name not in wanted or not is_same_release]
    for name in stale:
        connection.execute(f"drop {objects.copies[name]} {identifier(name)}")
    create_views(connection, known, [n for n in wanted if n in stale or n not in objects.copies], temporary=False)
    rows = [(name, known.definitions[name].object_type, known.definitions[name].description) for name in wanted]
    values = ", ".join(f"({', '.join(map(literal, row))})" for row in rows + [(n, "hidden", None) for n in hidden])
    connection.execute(f"delete from stored_definitions; insert into stored_definitions values {values}")
    if not is_same_release:
        freshness.drop_results(connection)
        connection.execute(f"update warehouse_format set fingerprint = {literal(known.fingerprint)}")
        uses = json.dumps({name: definition.uses for name, definition in known.definitions.items()})
        connection.execute(
            f"delete from {STORE}.definition_uses; "
            f"insert into {STORE}.definition_uses values ({literal(known.fingerprint)}, {literal(uses)})"
        )
        tables = connection.execute(f"select table_name from duckdb_tables() where schema_name = '{STORE}'").fetchall()
        comment_columns(connection, known, {*MAIN_TABLES, *(f"{STORE}.{name}" for (name,) in tables)})


def recall_uses(connection: duckdb.DuckDBPyConnection) -> None:
    """Take what each definition uses from a file that this release wrote. Parsing them all takes a second."""
    known = catalogue()
    if all("uses" in vars(definition) for definition in known.definitions.values()):
        return
    query = f"select uses from {STORE}.definition_uses where fingerprint = {literal(known.fingerprint)}"
    for (text,) in connection.execute(query).fetchall():
        for name, uses in json.loads(text).items():
            vars(known.definitions[name]).setdefault("uses", Counter(uses))


def create_views(connection: duckdb.DuckDBPyConnection, known: Catalogue, names: list[str], *, temporary: bool) -> None:
    """Create these views and macros with their comments. Each comes after what it needs.

    Creating a view binds every view beneath it again, which takes many seconds over the whole catalogue. So each view
    that others use first gets an empty temporary table of its shape, and the views replace those from the top down.
    """
    definitions = [known.definitions[name] for name in names]
    used = set().union(*(known.uses(name) for name in names))
    for definition in definitions:
        if definition.object_type != "view":
            connection.execute(definition.create_statement(temporary=temporary))
        elif definition.name in used:
            connection.execute(
                f"create temp table {identifier(definition.name)} as from (\n{definition.sql}\n) with no data"
            )
    for view in (definition for definition in reversed(definitions) if definition.object_type == "view"):
        connection.execute(f"drop table if exists temp.{identifier(view.name)}")
        connection.execute(view.create_statement(temporary=temporary))
    if names:
        connection.execute(
            ";".join(
                f"comment on {d.object_type} {identifier(d.name)} is {literal(d.description)}" for d in definitions
            )
        )
        comment_columns(connection, known, names)


def comment_columns(connection: duckdb.DuckDBPyConnection, known: Catalogue, relations: Collection[str]) -> None:
    """Describe the columns of these relations that have no comment. One outside main is named with its schema."""
    if not relations:
        return
    bare = connection.execute(
        "select distinct if(schema_name = 'main', '', schema_name || '.') || table_name, table_name, column_name "
        "from duckdb_columns() where not internal and comment is null"
    ).fetchall()
    statements = [
        f"comment on column {relation}.{identifier(column)} is {literal(text)}"
        for relation, name, column in bare
        if relation in relations and (text := describe_column(known, name, column))
    ]
    if statements:
        connection.execute(";\n".join(statements))


def describe_column(known: Catalogue, relation: str, column: str) -> str | None:
    """Return what a column means: as its view's opening comment says, else as the `columns.toml` files do."""
    own = header(known.definitions[relation].text)[1] if relation in known.definitions else {}
    return own.get(column) or known.columns.get(column)
