"""Shows an Arrow table to SQL for the length of a block."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

import duckdb
import pyarrow as pa


class _Connected(Protocol):
    connection: duckdb.DuckDBPyConnection


class _Loan:
    """Stands in for a table, because DuckDB keeps what was registered until the transaction ends."""

    def __init__(self, table: pa.Table) -> None:
        self.table = table

    def __arrow_c_schema__(self) -> object:
        return self.table.schema.__arrow_c_schema__()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.table.__arrow_c_stream__(requested_schema)


@contextmanager
def lend(session: _Connected, **tables: pa.Table) -> Iterator[None]:
    """Register tables under their keywords, and let go of their memory afterwards."""
    loans = {name: _Loan(table) for name, table in tables.items()}
    for name, loan in loans.items():
        session.connection.register(name, loan)
    yield
    # After an error this is not reached: the transaction is aborted, and would refuse.
    for name, loan in loans.items():
        session.connection.unregister(name)
        del loan.table
