"""Shows an Arrow table to SQL for the length of a block."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

import duckdb
import pyarrow as pa


class _Connected(Protocol):
    connection: duckdb.DuckDBPyConnection


class _Handle:
    """Stands in for a table, because DuckDB keeps what was registered until the transaction ends."""

    def __init__(self, table: pa.Table) -> None:
        self.table = table

    def __arrow_c_schema__(self) -> object:
        return self.table.schema.__arrow_c_schema__()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.table.__arrow_c_stream__(requested_schema)


@contextmanager
def registered(session: _Connected, **tables: pa.Table) -> Iterator[None]:
    """Register tables under their keywords, and let go of their memory afterwards."""
    handles = {name: _Handle(table) for name, table in tables.items()}
    for name, handle in handles.items():
        session.connection.register(name, handle)
    yield
    # After an error this is not reached: the transaction is aborted, and would refuse.
    for name, handle in handles.items():
        session.connection.unregister(name)
        del handle.table
