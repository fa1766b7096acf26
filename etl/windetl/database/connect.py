"""Opens the warehouse file: waits for its lock, creates it, upgrades it, and words DuckDB's errors for users."""

import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from windetl.database import schema
from windetl.database.session import Session
from windetl.errors import WindetlError
from windetl.resources import data_path
from windetl.version import __version__

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "storage_compatibility_version": "v1.4.0",
    "autoinstall_known_extensions": False,
    # DuckDB would take 80% of the machine. Past this it spills to disk, which keeps a whole process under 4 GB.
    "memory_limit": os.environ.get("WINDETL_MEMORY_LIMIT", "2500MB"),
}


@contextmanager
def connect(path: Path, *, write: bool = False, create: bool = False) -> Iterator[Session]:
    """Yield a session and close it. A reader blocks the writer and the reverse, so keep the block short."""
    if not create and not path.exists():
        raise WindetlError("there is no warehouse here. Load a file to start one, or name it with --db.", path=path)
    if not path.exists():
        _copy_empty(path)
    try:
        connection = _open(path, write=write)
        try:
            if not schema.is_current(connection, path):
                if not write:
                    connection.close()
                    connection = _open(path, write=True)
                _upgrade(connection, path)
                if not write:
                    connection.close()
                    connection = _open(path, write=False)
            yield Session(connection)
        finally:
            connection.close()
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        raise WindetlError(f"{_first_line(error)}", path=path) from error
    except duckdb.OutOfMemoryException as error:
        raise WindetlError(f"{_first_line(error)} Raise the limit, for example WINDETL_MEMORY_LIMIT=8GB.") from error


def _copy_empty(path: Path) -> None:
    """Start from the empty warehouse that a wheel carries, which saves making every view. It is only a short cut."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    with suppress(OSError):
        empty = data_path("warehouse", "empty.duckdb").read_bytes()
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            scratch.write_bytes(empty)
            # Unlike a rename, a link fails where another process has made the file meanwhile.
            path.hardlink_to(scratch)
        finally:
            scratch.unlink(missing_ok=True)


def _upgrade(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    session = Session(connection)
    with session.transaction():
        schema.upgrade(connection, path, __version__)
    # A second transaction: DuckDB cannot change rows of a table that the same transaction altered.
    with session.transaction():
        session.refresh(session.sites())
        schema.mark_current(connection)


def _open(path: Path, *, write: bool) -> duckdb.DuckDBPyConnection:
    if write:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise WindetlError(f"its folder cannot be made: {error.strerror}.", path=path) from error
    config = _CONFIG | {"temp_directory": f"{path.absolute()}.tmp"}
    wait_s = float(os.environ.get("WINDETL_LOCK_WAIT_S", "30"))
    deadline = time.monotonic() + wait_s
    while True:
        try:
            # Without the prefix, DuckDB opens a CSV or Parquet path as a throwaway in-memory database.
            connection = duckdb.connect(f"duckdb:{path.absolute()}", read_only=not write, config=config)
        except duckdb.ConnectionException as error:
            raise WindetlError("is already open in this program. Close that connection first.", path=path) from error
        except duckdb.IOException as error:
            if not re.search("lock on file|already open in|used by another process", str(error)):
                raise
            if time.monotonic() >= deadline:
                holder = re.search(r"(?:held|open) in\s+(.*?\(PID \d+\))", str(error))
                raise WindetlError(
                    f"is in use by {holder[1] if holder else 'another program'}; waited {wait_s:g} s. "
                    "Close it there, or wait longer with WINDETL_LOCK_WAIT_S.",
                    path=path,
                ) from error
            time.sleep(0.1)
        else:
            connection.execute("set TimeZone = 'UTC'; set enable_progress_bar = false")
            return connection


def _first_line(error: Exception) -> str:
    return re.sub(r"^[\w ]+ Error: ", "", str(error).splitlines()[0])
