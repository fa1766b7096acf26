"""Writes every result as a plain table, to a DuckDB file or a folder of Parquet files.

A result is any view but the intermediate ones, and those that have a row for each reading or window, which a column
called `ts` or `window_start` shows.
"""

import glob
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import astuple, dataclass, replace
from pathlib import Path

import duckdb

from windetl.database.connect import connect, is_locked
from windetl.database.describing import list_relations, qualified, relation_columns
from windetl.database.parsing import names_in
from windetl.database.scope import Scope, among
from windetl.database.session import Session
from windetl.database.sqltext import identifier, literal
from windetl.errors import WindetlError
from windetl.files import replacing, scratch_beside
from windetl.rendering.guard import check_outputs
from windetl.rendering.kinds import all_reports
from windetl.version import __version__

# Above this many readings, a grid's nodes that serve no site appear only in the relations that describe grids.
LARGE_GRID = 10_000_000
_SUFFIXES = (".duckdb", ".ddb", ".db")
_ATTACHED = "windetl_export_target"
_CONTENTS = "export_contents"
_READING_KEYS = {"ts", "window_start"}
_LOGS = ["loads", "passes", "hand_edits", "rejected_rows"]
_ALWAYS_WHOLE = {"series", "annual", "monthly", "series_summary"}


@dataclass(frozen=True)
class Exported:
    """One table of an export. `left_out` names the large grids of which it has only the nodes that serve a site."""

    name: str
    rows: int
    description: str | None
    left_out: str | None = None


@dataclass(frozen=True)
class _Relation:
    name: str
    description: str | None
    columns: list[tuple[str, str, str | None]]
    source: str
    is_own: bool = False

    @property
    def column_names(self) -> set[str]:
        return {name for name, _, _ in self.columns}

    def plain_query(self) -> str:
        """Select it with nested values as JSON text, and with the types that BI tools lack as those they have."""
        parts = []
        for name, type_, _ in self.columns:
            column = identifier(name)
            if type_.endswith("]") or type_.startswith(("STRUCT", "MAP")) or type_ == "JSON":
                column = f"to_json({column})::varchar as {column}"
            elif type_ == "HUGEINT":
                column = f"{column}::bigint as {column}"
            parts.append(column)
        return f"select {', '.join(parts)} from {self.source}"


def export(warehouse: Path, target: Path, *, only: Collection[str] = (), custom: Path | None = None) -> list[Exported]:
    """Write the results, or in full the relations named by `only`. An earlier export stays until all is computed."""
    _check_target(warehouse, target)
    with _destination(warehouse, target) as scratch, connect(warehouse, custom=custom) as session:
        relations = _relations(session, only)
        large = [] if only else _large_grids(session)
        for_grids = _read_by_grid_reports() | _ALWAYS_WHOLE
        cut = [r for r in relations if large and r.name not in for_grids and r.column_names & {"site", "series"}]
        if not scratch.is_dir():
            session.execute(f"attach {literal(str(scratch))} as {_ATTACHED} (read_write, storage_version 'v1.0.0')")
        # The nodes of large grids that serve no site are taken out of `series`, and so out of all that is built on it.
        serving = (
            f"site is not null or not {among('dataset', large)} or series_id in (select series_id from site_nodes)"
        )
        done = [
            replace(table, left_out=", ".join(large))
            for table in _write_all(session, cut, Scope(filters={"series": serving}), scratch)
        ]
        done += _write_all(session, [r for r in relations if r not in cut], Scope(), scratch)
        done.sort(key=lambda table: table.name)
        _write_contents(session, done, scratch)
    return done


def _relations(session: Session, only: Collection[str]) -> list[_Relation]:
    descriptions = {r["name"]: r["description"] for r in list_relations(session) if r["kind"] in ("table", "view")}
    if unknown := [name for name in only if name not in descriptions]:
        raise WindetlError(f"There is no table or view {unknown[0]!r}. `windetl sql --list` names them.")
    views = session.known.definitions
    names = only or [
        *(name for name, view in views.items() if view.object_type == "view" and not view.is_intermediate),
        *_LOGS,
    ]
    found = []
    with session.scoped():
        for name in dict.fromkeys(names):
            source = qualified(session, name)
            named = names_in(f"from {source}")
            named, own = session.workspace.with_own(named) if only else (named, set())
            session.workspace.provide_shapes(named.counts())
            session.workspace.drop(own)
            is_own = name.lower() in own
            columns = [
                (c["column"], c["type"], c["description"]) for c in relation_columns(session, name, is_own=is_own)
            ]
            description = views[name].description if name in views and not is_own else descriptions[name]
            found.append(_Relation(name, description, columns, source, is_own))
    return [relation for relation in found if only or not relation.column_names & _READING_KEYS]


def _write_all(session: Session, relations: list[_Relation], scope: Scope, scratch: Path) -> list[Exported]:
    """Write relations, keeping each small view for those that are built on it."""
    ours = [relation for relation in relations if not relation.is_own]
    done = []
    with session.scoped(scope):
        small = [relation.name for relation in ours if not relation.column_names & _READING_KEYS]
        session.prepare([f"from {relation.source}" for relation in ours], materialize=small)
        for relation in sorted(relations, key=lambda relation: relation.is_own):
            if relation.is_own:
                session.prepare_own(*session.workspace.with_own(names_in(f"from {relation.source}")))
            done.append(_write(session, relation, scratch))
    return done


def _check_target(warehouse: Path, target: Path) -> None:
    if target.suffix.lower() in _SUFFIXES:
        check_outputs([target], warehouse, is_export=True)
        if target.is_file() and not _is_export(target):
            raise WindetlError("exists and is not an export. Name another file, or remove it.", path=target)
    elif target.is_file() or (target.suffix and not target.is_dir()):
        raise WindetlError("an export is a FILE.duckdb, or a folder for Parquet files.", path=target)


def _is_export(path: Path) -> bool:
    try:
        with duckdb.connect(f"duckdb:{path.absolute()}", read_only=True) as connection:
            tables = connection.execute("select table_name from duckdb_tables()").fetchall()
    except duckdb.Error as error:
        if isinstance(error, duckdb.ConnectionException) or is_locked(error):
            raise WindetlError("is open in another program. Close it there.", path=path, retryable=True) from error
        return False
    return ("export_contents",) in tables and ("warehouse_format",) not in tables


def exported_files(folder: Path) -> list[Path]:
    """Return the files that the last export to a folder wrote, whether they are still there or not."""
    contents = folder / _file_name(_CONTENTS)
    try:
        with duckdb.connect() as connection:
            names = connection.execute("select name from read_parquet(?)", [glob.escape(str(contents))]).fetchall()
    except duckdb.Error:
        names = []
    return [*(folder / _file_name(name) for (name,) in names), contents]


def _file_name(relation: str) -> str:
    return re.sub(r"\W", "_", relation) + ".parquet"


@contextmanager
def _destination(warehouse: Path, target: Path) -> Iterator[Path]:
    """Yield a scratch file or folder, and move what it holds into place. Tables of the last export do not stay."""
    if target.suffix.lower() in _SUFFIXES:
        with replacing(target) as scratch:
            yield scratch
        return
    is_new = not target.exists()
    try:
        with scratch_beside(target / "export", blame=target) as scratch:
            scratch.mkdir()
            yield scratch
            # The list of contents goes last, so that an export which is stopped here is tidied up by the next.
            names = sorted((path.name for path in scratch.iterdir()), key=_file_name(_CONTENTS).__eq__)
            stale = [path for path in exported_files(target) if path.name not in names]
            check_outputs([*stale, *(target / name for name in names)], warehouse)
            for path in stale:
                path.unlink(missing_ok=True)
            for name in names:
                with replacing(target / name) as place:
                    (scratch / name).replace(place)
    finally:
        if is_new:
            with suppress(OSError):
                target.rmdir()


def _large_grids(session: Session) -> list[str]:
    rows = session.execute(
        "select l.dataset from loads as l join load_series as s using (load_id) where l.site is null "
        "group by l.dataset having sum(s.n_readings) > ? order by l.dataset",
        [LARGE_GRID],
    )
    return [dataset for (dataset,) in rows.fetchall()]


def _read_by_grid_reports() -> set[str]:
    queries = [sql for report in all_reports() if report.scope == "dataset" for sql in report.queries().values()]
    return {name for sql in queries for name in names_in(sql).counts()} | {"findings"}


def _write(session: Session, relation: _Relation, scratch: Path) -> Exported:
    connection = session.connection
    if scratch.is_dir():
        file = scratch / _file_name(relation.name)
        statement = f"copy ({relation.plain_query()}) to {literal(str(file))} (compression zstd)"
        [(rows,)] = connection.execute(statement).fetchall()
    else:
        table = f"{_ATTACHED}.{identifier(relation.name)}"
        [(rows,)] = connection.execute(f"create table {table} as {relation.plain_query()}").fetchall()
        comments = [f"comment on table {table} is {literal(relation.description)}"]
        comments += [f"comment on column {table}.{identifier(c)} is {literal(t)}" for c, _, t in relation.columns if t]
        connection.execute(";".join(comments))
    return Exported(relation.name, rows, relation.description)


def _write_contents(session: Session, done: list[Exported], scratch: Path) -> None:
    rows = ", ".join(f"({', '.join(map(literal, astuple(table)))})" for table in done)
    session.connection.execute(
        "create temp table export_contents as select name, n_rows, description::varchar as description, "
        f"left_out::varchar as left_out, now()::timestamp as exported_at, {literal(__version__)} as written_by "
        f"from (values {rows}) as exported (name, n_rows, description, left_out)"
    )
    columns = [(name, "", None) for name in session.connection.table("export_contents").columns]
    _write(
        session,
        _Relation("export_contents", "One row per table of this export.", [*columns], "export_contents"),
        scratch,
    )
