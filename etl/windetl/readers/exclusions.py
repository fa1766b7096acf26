"""Reads the periods that an analyst excluded: start, stop, sensor and reason."""

from pathlib import Path

import polars as pl

from windetl.readers.model import Account, ReadOptions, Rows
from windetl.readers.table import read_table
from windetl.readers.times import parse_times


def read_exclusions(path: Path, options: ReadOptions) -> Rows:
    """Read one period a row. A sensor that is blank or `All` means every sensor."""
    table = read_table(path)
    names = {name.lower(): name for name in table.names}
    if "start" not in names or "stop" not in names:
        raise table.error("is not a table of exclusions: it needs a start and a stop.")
    account = Account(table.cells.height)
    frame = pl.DataFrame(
        {f"{end}_ts": parse_times(table, names[end], options, account) for end in ("start", "stop")}
        | {field: table.cells[names[field]] for field in ("sensor", "reason") if field in names}
    )
    if "sensor" in names:
        frame = frame.with_columns(sensor=pl.when(pl.col("sensor").str.to_lowercase() != "all").then("sensor"))
    return Rows(frame.to_arrow(), account)
