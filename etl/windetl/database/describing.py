"""Describes what there is to query."""

from windetl.database.copies import describe_column
from windetl.database.ownership import Objects
from windetl.database.parsing import names_in
from windetl.database.session import Row, Session
from windetl.database.sqltext import identifier
from windetl.errors import WindetlError, nearest

_KINDS = {"view": "view", "macro": "function", "macro table": "table function"}
_STORED = """select * replace (if(schema_name = 'main', '', schema_name || '.') || name as name) from (
    select database_name, schema_name, table_name as name, 'table' as kind, comment as description from duckdb_tables()
    union all select database_name, schema_name, view_name, 'view', comment from duckdb_views() where not internal
) where database_name = current_database()"""


def list_relations(session: Session) -> list[Row]:
    """Return the `name`, `kind` and `description` of every table, view, macro and Python function.

    The views that windetl generates for its checks and thresholds are left out.
    """
    known = session.known
    own = Objects(session.connection, session.workspace.made, macros=False).own
    entries = {row["name"]: row for row in session.rows(f"select name, kind, description from ({_STORED})")}
    for name, definition in known.definitions.items():
        if name not in own and definition.topic not in ("checks", "thresholds"):
            kind = _KINDS[definition.object_type]
            entries[name] = {"name": definition.signature, "kind": kind, "description": definition.description}
    for name, function in known.functions.items():
        call = f"{name}({', '.join(function.arguments)})"
        entries[name] = {"name": call, "kind": "function", "description": " ".join(function.description.split())}
    return sorted(entries.values(), key=lambda row: (row["kind"] != "view", row["kind"], row["name"]))


def describe_relation(session: Session, name: str) -> list[Row]:
    """Return the `column`, `type` and `description` of each column of a table or view."""
    names = [row["name"] for row in list_relations(session) if row["kind"] in ("table", "view")]
    if name not in names:
        hint = nearest(name, names, "`windetl sql --list` names them.")
        raise WindetlError(f"There is no table or view {name!r}. {hint}")
    with session.scoped():
        named, own = session.workspace.with_own(names_in(f"from {qualified(session, name)}"))
        session.workspace.provide_shapes(named.counts())
        session.workspace.drop(own)
        return relation_columns(session, name, is_own=name.lower() in own)


def qualified(session: Session, name: str) -> str:
    """Return a name of `list_relations` as SQL spells it."""
    schema, dot, rest = name.partition(".")
    is_schema = dot and session.value("select count(*) from duckdb_schemas() where schema_name = ?", [schema])
    return f"{identifier(schema)}.{identifier(rest)}" if is_schema else identifier(name)


def relation_columns(session: Session, name: str, *, is_own: bool) -> list[Row]:
    """Describe the columns of a relation that has been provided. `is_own` says that it is the user's."""
    columns = session.connection.execute(f"describe {qualified(session, name)}").fetchall()
    if name in session.known.definitions and not is_own:
        comments = {column: describe_column(session.known, name, column) for column, *_ in columns}
    else:
        query = """select column_name, comment from duckdb_columns() where database_name = current_database()
            and if(schema_name = 'main', '', schema_name || '.') || table_name = ?"""
        comments = dict(session.connection.execute(query, [name]).fetchall())
    return [{"column": column, "type": type_, "description": comments.get(column)} for column, type_, *_ in columns]
