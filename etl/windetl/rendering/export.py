"""Writes every result as a plain table, to a DuckDB file or a folder of Parquet files.

A result is any view but those that have a row for each reading or window, which a column called `ts` or
`window_start` shows, and those whose description has the word "Intermediate.". Views are taken in
the order of their dependencies, and each small one is kept for those that follow.
"""

import re
import shutil
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import astuple, dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from windetl.database.batches import provide_in_batches
from windetl.database.connect import connect
from windetl.database.definitions import catalogue
from windetl.database.query import list_relations, relation_columns
from windetl.database.session import Session
from windetl.database.sqltext import identifier, literal, names_used
from windetl.errors import WindetlError
from windetl.files import replacing
from windetl.rendering.kinds import all_reports
from windetl.version import __version__

# Above this many readings, a grid's nodes that serve no site appear only in the relations that describe grids.
LARGE_GRID = 10_000_000
_SUFFIXES = (".duckdb", ".ddb", ".db")
_ATTACHED = "windetl_export_target"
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
        return f"select {', '.join(parts)} from {identifier(self.name)}"


def export(warehouse: Path, target: Path, *, only: Collection[str] = ()) -> list[Exported]:
    """Write the results, or in full the relations named by `only`. An earlier export stays until all is computed."""
    _check_target(warehouse, target)
    with connect(warehouse) as session:
        descriptions = {r["name"]: r["description"] for r in list_relations(session) if r["kind"] in ("table", "view")}
        large = [] if only else _large_grids(session)
    for name in set(only) - descriptions.keys():
        raise WindetlError(f"There is no table or view {name!r}. `windetl sql --list` names them.")
    known = catalogue()
    views = [name for name in known.closure(only or known.definitions) if name in descriptions]
    for_grids = _read_by_grid_reports() | _ALWAYS_WHOLE
    # Each of these is computed once, however many others are built on it.
    shared = {name: "true" for report in all_reports() for name in report.cache}

    done, whole = [], []
    with _destination(target) as scratch:
        with _exporting(warehouse, scratch) as session:
            if large:
                _leave_out(session, large)
            for name in dict.fromkeys([*views, *(only or _LOGS)]):
                relation = _Relation(name, descriptions[name], _read_columns(session, name, shared))
                is_small = not relation.column_names & _READING_KEYS
                if is_small and name in views:
                    shared[name] = "true"
                if not (name in only if only else is_small and "Intermediate." not in (relation.description or "")):
                    continue
                if large and (name in for_grids or not relation.column_names & {"site", "series"}):
                    whole.append(relation)
                else:
                    done.append(replace(_write(session, relation, shared, scratch), left_out=", ".join(large) or None))
        with _exporting(warehouse, scratch) as session:
            if large:
                provide_in_batches(session)
            done += [_write(session, relation, shared, scratch) for relation in whole]
            done.sort(key=lambda table: table.name)
            _write_contents(session, done, scratch)
    return done


def _check_target(warehouse: Path, target: Path) -> None:
    if target.suffix.lower() not in _SUFFIXES:
        if target.is_file() or (target.suffix and not target.is_dir()):
            raise WindetlError("an export is a FILE.duckdb, or a folder for Parquet files.", path=target)
    elif target.is_file():
        if warehouse.exists() and target.samefile(warehouse):
            raise WindetlError("is the warehouse itself. Name another file.", path=target)
        if not _is_export(target):
            raise WindetlError("exists and is not an export. Name another file, or remove it.", path=target)


def _is_export(path: Path) -> bool:
    try:
        with duckdb.connect(f"duckdb:{path.absolute()}", read_only=True) as connection:
            return ("export_contents",) in connection.execute("select table_name from duckdb_tables()").fetchall()
    except duckdb.Error:
        return False


@contextmanager
def _destination(target: Path) -> Iterator[Path]:
    """Yield a scratch file or folder, and move what it holds into place."""
    if target.suffix.lower() in _SUFFIXES:
        with replacing(target) as scratch:
            yield scratch
        return
    with TemporaryDirectory(prefix="windetl-") as folder, ExitStack() as moves:
        yield Path(folder)
        for path in Path(folder).iterdir():
            shutil.move(path, moves.enter_context(replacing(target / path.name)))


def _read_columns(session: Session, name: str, shared: dict[str, str]) -> list[tuple[str, str, str | None]]:
    """Binding a view is slow where it rests on many others, and quick once those are tables."""
    session.provide(catalogue().uses(name), shared)
    return [(row["column"], row["type"], row["description"]) for row in relation_columns(session, name)]


def _large_grids(session: Session) -> list[str]:
    rows = session.execute(
        "select l.dataset from loads as l join load_series as s using (load_id) where l.site is null "
        "group by l.dataset having sum(s.n_readings) > ? order by l.dataset",
        [LARGE_GRID],
    )
    return [dataset for (dataset,) in rows.fetchall()]


def _read_by_grid_reports() -> set[str]:
    queries = [sql for report in all_reports() if report.scope == "dataset" for sql in report.queries().values()]
    return set().union(*map(names_used, queries))


def _leave_out(session: Session, datasets: list[str]) -> None:
    """Take the nodes of these grids that serve no site out of `series`, and so out of every view built on it."""
    condition = (
        f"site is not null or dataset not in ({', '.join(map(literal, datasets))}) "
        "or series_id in (select series_id from site_nodes)"
    )
    session.provide(["series"], {"series": condition})


@contextmanager
def _exporting(warehouse: Path, scratch: Path) -> Iterator[Session]:
    with connect(warehouse) as session:
        if not scratch.is_dir():
            session.execute(f"attach {literal(str(scratch))} as {_ATTACHED} (read_write, storage_version 'v1.0.0')")
        yield session


def _write(session: Session, relation: _Relation, shared: dict[str, str], scratch: Path) -> Exported:
    session.provide([relation.name], shared)
    session.prepare_for(relation.name)
    if scratch.is_dir():
        file = scratch / (re.sub(r"\W", "_", relation.name) + ".parquet")
        rows = session.value(f"copy ({relation.plain_query()}) to {literal(str(file))} (compression zstd)")
    else:
        table = f"{_ATTACHED}.{identifier(relation.name)}"
        rows = session.value(f"create table {table} as {relation.plain_query()}")
        comments = [f"comment on table {table} is {literal(relation.description)}"]
        comments += [f"comment on column {table}.{identifier(c)} is {literal(t)}" for c, _, t in relation.columns if t]
        session.connection.execute(";".join(comments))
    return Exported(relation.name, rows, relation.description)


def _write_contents(session: Session, done: list[Exported], scratch: Path) -> None:
    rows = ", ".join(f"({', '.join(map(literal, astuple(table)))})" for table in done)
    session.connection.execute(
        "create temp table export_contents as select name, n_rows, description::varchar as description, "
        f"left_out::varchar as left_out, now()::timestamp as exported_at, {literal(__version__)} as written_by "
        f"from (values {rows}) as exported (name, n_rows, description, left_out)"
    )
    columns = [(name, "", None) for name in session.connection.table("export_contents").columns]
    _write(session, _Relation("export_contents", "One row per table of this export.", [*columns]), {}, scratch)
