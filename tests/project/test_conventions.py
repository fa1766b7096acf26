"""The rules that keep the SQL and the package in order."""

import ast
import graphlib
import tomllib
from collections import Counter

import duckdb

from support import rows
from windetl.database.catalogue import catalogue
from windetl.database.connect import connect
from windetl.database.flags import generated_sql
from windetl.resources import PACKAGE, data_path

# Each part may import only from those after it.
LAYERS = [
    "cli",
    "assessing",
    "operation",
    "api",
    "cluster",
    "rendering",
    "fetching",
    "loading",
    "database",
    "readers",
    "fits",
]


def test_every_relation_and_column_has_a_comment(warehouse):
    assert (
        rows(
            warehouse,
            """select table_name || '.' || column_name from duckdb_columns() where not internal and comment is null
        union all select view_name from duckdb_views() where not internal and coalesce(comment, '') = ''
        union all select table_name from duckdb_tables() where not internal and comment is null""",
        )
        == []
    )


def test_a_name_is_defined_once():
    names = Counter(f"view {path.stem}" for path in data_path("sql").glob("*/*.sql"))
    for folder, pattern in (("sql", "*/columns.toml"), ("sql", "*/functions.toml"), ("warehouse", "settings/*.toml")):
        for path in data_path(folder).glob(pattern):
            names.update(f"{pattern} {key}" for key in tomllib.loads(path.read_text(encoding="utf-8")))
    flags = tomllib.loads(data_path("warehouse", "flags.toml").read_text(encoding="utf-8"))
    names.update(f"bit {flag['bit']}" for flag in flags.values())
    names.update(f"view {name}" for name in generated_sql())
    assert [name for name, count in names.items() if count > 1] == []


def test_every_view_runs_on_an_empty_warehouse(warehouse):
    views = [name for name, definition in catalogue().definitions.items() if definition.object_type == "view"]
    with connect(warehouse.path) as session, session.scoped():
        session.prepare([f"from {name}" for name in views], materialize=views)
        filled = [name for name in views if session.rows(f"select * from {name}")]
    assert [name for name in filled if not name.endswith(("_definitions", "_settings"))] == []


def test_a_plain_client_can_bind_every_stored_view(warehouse):
    with duckdb.connect(warehouse.path, read_only=True) as plain:
        views = [
            name for (name,) in plain.execute("select name from stored_definitions where kind = 'view'").fetchall()
        ]
        assert {"series", "records", "monthly", "annual", "correlation"} <= set(views)
        for name in views:
            assert plain.execute(f"describe {name}").fetchall()


def test_every_table_macro_can_be_made_alone(warehouse):
    """DuckDB binds the views beneath it then, and refuses one with a column that is named as a parameter."""
    for name, definition in catalogue().definitions.items():
        if definition.object_type == "macro table":
            with connect(warehouse.path) as session:
                session.workspace.define({name: 1})
                assert name in session.workspace.made


def imports():
    """Return what each module imports of the package, anywhere in its text."""
    paths = {".".join(p.relative_to(PACKAGE.parent).with_suffix("").parts): p for p in PACKAGE.rglob("*.py")}
    found = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                found[module] |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)} & paths.keys()
            elif isinstance(node, ast.Import):
                found[module] |= {alias.name for alias in node.names} & paths.keys()
    return found


def test_imports_point_one_way_and_make_no_circle():
    def depth(module):
        part = module.split(".")[1]
        return LAYERS.index(part) if part in LAYERS else None

    found = imports()
    pairs = [(a, b) for a, others in found.items() for b in others if None not in (depth(a), depth(b))]
    assert [(a, b) for a, b in pairs if depth(b) < depth(a)] == []
    graphlib.TopologicalSorter(found).prepare()
