"""Opens a warehouse for writing, and leaves no empty file behind where the first write comes to nothing."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb

from windetl.database.connect import connect
from windetl.database.session import Session


@contextmanager
def creating(path: Path, *, keep: bool = True, custom: Path | None = None) -> Iterator[Session]:
    """Yield a writing session. A file made for it is removed again if the block fails, or unless `keep`."""
    is_new = not path.exists()
    new_folders = [folder for folder in path.absolute().parents if not folder.exists()]
    with ExitStack() as after_closing, connect(path, write=True, create=True, custom=custom) as session:
        tables = session.value("select count(*) from duckdb_tables() where not temporary") if is_new else None
        kept = False
        try:
            yield session
            kept = keep
        finally:
            if is_new and not kept and _is_empty(session, tables):
                for folder in reversed(new_folders):
                    after_closing.callback(_remove, folder)
                # While the lock is held, no other process can have begun to use the file. Windows refuses to remove
                # an open file, and for that reason is safe after closing.
                if not _remove(path):
                    after_closing.callback(_remove, path)


def _is_empty(session: Session, tables: int | None) -> bool:
    """Tell whether the file holds nothing.

    Another process may have made and filled the file while this one waited for the lock.
    """
    session.roll_back()
    with suppress(duckdb.Error):
        session.execute("checkpoint")
        return not session.value(
            "select exists (from loads) or exists (from stored_sites) or exists (from passes) "
            "or (select count(*) from duckdb_tables() where not temporary) != ?",
            [tables],
        )
    return False


def _remove(path: Path) -> bool:
    with suppress(OSError):
        path.rmdir() if path.is_dir() else path.unlink()
        return True
    return False
