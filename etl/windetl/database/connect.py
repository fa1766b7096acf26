"""Opens the warehouse file: waits for its lock, creates it, upgrades it, and words DuckDB's errors for users."""

import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import duckdb

from windetl.database import schema
from windetl.database.catalogue import catalogue
from windetl.database.copies import recall_uses
from windetl.database.session import Session
from windetl.database.steps import rules_fingerprint
from windetl.errors import WindetlError
from windetl.progress import say
from windetl.resources import data_path
from windetl.version import __version__

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "storage_compatibility_version": "v1.4.0",
    "autoinstall_known_extensions": False,
    # The first would hold a whole grid in memory to save one scan; what is worth sharing is shared by the workspace.
    # In DuckDB 2.0 the second takes an outer join that nothing matches to have no rows, and drops limits or groups.
    "disabled_optimizers": "common_subplan,statistics_propagation",
}


@contextmanager
def connect(path: Path, *, write: bool = False, create: bool = False, custom: Path | None = None) -> Iterator[Session]:
    """Yield a session and close it. A reader blocks the writer and the reverse, so keep the block short.

    `custom` is a folder of the user's, whose checks join the shipped ones.
    """
    if not create and not path.exists():
        raise WindetlError("there is no warehouse here. Load a file to start one, or name it with --db.", path=path)
    if not path.exists():
        _copy_empty(path)
    try:
        with ExitStack() as stack:
            connection = stack.enter_context(closing(_open(path, write=write)))
            if not _is_current(connection, path):
                connection.close()
                opened = path if write or os.access(path, os.W_OK) else _scratch_copy(path, stack)
                _upgrade(opened)
                connection = stack.enter_context(closing(_open(opened, write=write)))
            recall_uses(connection)
            session = Session(connection, catalogue(custom))
            if write:
                with session.transaction():
                    session.renew_copies()
            yield session
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        raise WindetlError(_first_line(error), path=path, retryable=True) from error
    except duckdb.OutOfMemoryException as error:
        advice = "Raise the limit, for example WINDETL_MEMORY_LIMIT=8GB."
        raise WindetlError(f"{_first_line(error)} {advice}", retryable=True) from error


def lock_wait_s() -> float:
    """Return how long to wait for another process to release a file."""
    text = os.environ.get("WINDETL_LOCK_WAIT_S") or "30"
    with suppress(ValueError):
        if float(text) >= 0:
            return float(text)
    raise WindetlError(f"WINDETL_LOCK_WAIT_S must be a number of seconds, such as 60, not {text!r}.")


def _memory_limit() -> str:
    """Return the memory past which DuckDB spills to disk.

    It keeps a process under 4 GB, where DuckDB would take 80% of the machine.
    """
    text = os.environ.get("WINDETL_MEMORY_LIMIT") or "2500MB"
    if not re.fullmatch(r"\s*(-1|none|[\d.]+\s*(%|([kmgt]i?)?b|[kmgt]|(kilo|mega|giga|tera)?bytes?))\s*", text.lower()):
        raise WindetlError(f"WINDETL_MEMORY_LIMIT must be a size with its unit, such as 8GB, not {text!r}.")
    return text


def is_locked(error: duckdb.Error) -> bool:
    """Tell whether a file could not be opened because another process has it. DuckDB says so only in words."""
    return bool(re.search("lock on file|already open in|used by another process", str(error)))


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


def _is_current(connection: duckdb.DuckDBPyConnection, path: Path) -> bool:
    """Tell whether the file has this release's tables, and flags that its rules set. Other views are no reason."""
    if schema.stored_format(connection, path) < schema.format_version():
        return False
    return connection.execute("from windetl_store.rules").fetchall() == [(rules_fingerprint(),)]


def _scratch_copy(path: Path, stack: ExitStack) -> Path:
    say(f"{path} is from another release and cannot be written, so a temporary copy of it is read.")
    copy = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="windetl-"))) / path.name
    _copy(path, copy)
    return copy


def _copy(path: Path, copy: Path) -> None:
    """Copy a file that this process does not have open, with its log. Closing any handle would release its lock."""
    from windetl.files import replacing

    for suffix in (".wal", ""):
        if (source := Path(f"{path}{suffix}")).exists():
            with replacing(Path(f"{copy}{suffix}")) as scratch:
                shutil.copyfile(source, scratch)


def _upgrade(path: Path) -> None:
    """Run the migrations, then recompute every site. A copy of the old file is kept until both have succeeded."""
    from filelock import FileLock

    backup = Path(f"{path}.before-upgrade")
    lock = path.with_name(f".{path.name}.upgrade")
    with FileLock(lock):
        with closing(_open(path, write=True)) as connection:
            version, is_current = schema.stored_format(connection, path), _is_current(connection, path)
            # An upgrade that stopped after its migrations has no rules yet, and its copy is the one to keep.
            is_resumed = version > 1 and not connection.execute("from windetl_store.rules").fetchall()
        if version and not is_current:
            say(
                f"Upgrading {path} for windetl {__version__}. The old file is kept as {backup.name} until that is done."
            )
            if not (is_resumed and backup.exists()):
                _copy(path, backup)
        with closing(_open(path, write=True)) as connection:
            if not is_current:
                try:
                    _bring_up(Session(connection), version)
                except duckdb.Error as error:
                    if not version:
                        raise
                    kept = f"The file as it was is {backup}."
                    raise WindetlError(f"the upgrade failed: {_first_line(error)} {kept}", path=path) from error
        for done in (backup, Path(f"{backup}.wal")):
            done.unlink(missing_ok=True)
    with suppress(OSError):
        lock.unlink()


def _bring_up(session: Session, version: int) -> None:
    if version < schema.format_version():
        with session.transaction():
            schema.migrate(session.connection, version, __version__)
            session.connection.execute("delete from windetl_store.rules")
    # A second transaction: DuckDB cannot change rows of a table that the same transaction altered.
    with session.transaction():
        session.execute("delete from windetl_store.checked_blocks")
        session.recompute(session.sites())
        session.renew_copies()
        session.execute("delete from windetl_store.rules")
        session.execute("insert into windetl_store.rules values (?)", [rules_fingerprint()])
        session.execute("update warehouse_format set written_by = ?", [__version__])


def _open(path: Path, *, write: bool) -> duckdb.DuckDBPyConnection:
    if write:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise WindetlError(f"its folder cannot be made: {error.strerror}.", path=path) from error
    config = _CONFIG | {"memory_limit": _memory_limit(), "temp_directory": f"{path.absolute()}.tmp"}
    wait_s = lock_wait_s()
    deadline = time.monotonic() + wait_s
    while True:
        try:
            # Without the prefix, DuckDB opens a CSV or Parquet path as a throwaway in-memory database.
            connection = duckdb.connect(f"duckdb:{path.absolute()}", read_only=not write, config=config)
        except duckdb.ConnectionException as error:
            raise WindetlError(
                "is already open in this program. Close that connection first.", path=path, retryable=True
            ) from error
        except duckdb.IOException as error:
            if not is_locked(error):
                raise
            if time.monotonic() >= deadline:
                holder = re.search(r"(?:held|open) in\s+(.*?\(PID \d+\))", str(error))
                raise WindetlError(
                    f"is in use by {holder[1] if holder else 'another program'}; waited {wait_s:g} s. "
                    "Close it there, or wait longer with WINDETL_LOCK_WAIT_S.",
                    retryable=True,
                    path=path,
                ) from error
            time.sleep(0.1)
        else:
            connection.execute("set TimeZone = 'UTC'; set enable_progress_bar = false")
            return connection


def _first_line(error: Exception) -> str:
    return re.sub(r"^[\w ]+ Error: ", "", str(error).splitlines()[0])
