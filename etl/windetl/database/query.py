"""Runs a user's own SQL."""

from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from windetl.database.session import Session
from windetl.database.sqltext import words
from windetl.errors import WindetlError

_CHANGES = frozenset({"insert", "update", "delete", "merge", "truncate", "copy"})


@contextmanager
def run_query(session: Session, sql: str, *, write: bool) -> Iterator[duckdb.DuckDBPyRelation | None]:
    """Yield the last statement's result, if it has one, and word DuckDB's errors, also those raised while fetching."""
    try:
        if not session.connection.extract_statements(sql):
            raise WindetlError("The query is empty.")
        session.prepare_for(sql)
        used = words(sql)
        try:
            yield session.connection.sql(sql)
        finally:
            # Flags and derived series follow a change made by hand to the tables they come from.
            if write and used & _CHANGES and any(w == "readings" or w.startswith("stored_") for w in used):
                session.roll_back()
                with session.transaction():
                    session.refresh(session.sites())
    except duckdb.OutOfMemoryException:
        raise
    except duckdb.Error as error:
        if "read-only mode" in str(error):
            raise WindetlError("The query would change the warehouse. Add --write to allow that.") from error
        raise WindetlError(str(error).strip()) from error
