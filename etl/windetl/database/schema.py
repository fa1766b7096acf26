"""The format of a warehouse file, and the numbered migrations that lead to it."""

from pathlib import Path

import duckdb

from windetl.errors import WindetlError
from windetl.resources import data_path


def _migrations() -> list[tuple[int, Path]]:
    """Return the scripts in order. The number that starts a name is the format version that the script belongs to."""
    return [(int(p.name.partition("_")[0]), p) for p in sorted(data_path("warehouse", "migrations").glob("*.sql"))]


def format_version() -> int:
    """Return the format that this release writes."""
    return _migrations()[-1][0]


def stored_format(connection: duckdb.DuckDBPyConnection, path: Path) -> int:
    """Return the format of a file, or 0 for an empty one. Refuses a foreign file, and one from a newer release."""
    tables = connection.execute("select table_name from duckdb_tables() where not temporary").fetchall()
    if not tables:
        return 0
    if ("warehouse_format",) not in tables:
        raise WindetlError("is a DuckDB file but not a windetl warehouse. Name another file with --db.", path=path)
    [(version, writer)] = connection.execute("select format_version, written_by from warehouse_format").fetchall()
    if version > format_version():
        raise WindetlError(
            f"was written by windetl {writer} in format {version}, and this release reads up to format "
            f"{format_version()}. Upgrade windetl to open it.",
            path=path,
        )
    return int(version)


def migrate(connection: duckdb.DuckDBPyConnection, version: int, release: str) -> None:
    """Run the migrations that follow a format. The caller holds the transaction."""
    for number, script in _migrations():
        if number > version:
            connection.execute(script.read_text(encoding="utf-8"))
    connection.execute("delete from warehouse_format")
    connection.execute("insert into warehouse_format values (?, '', ?)", [format_version(), release])
