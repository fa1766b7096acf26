"""Counts a grid's readings while they are still a rectangle, which spares the load a scan of what it stored."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from windetl.readers.model import QUANTITIES, TimeSeries

ROWS_TO_SUM = 1_000_000


@dataclass
class TalliedSeries(TimeSeries):
    """Series with tallies of their batches, complete once the batches are consumed."""

    tallies: list[pa.Table] = field(default_factory=list)


def add_tally(tallies: list[pa.Table], batch: pa.Table, indices: NDArray[np.intp], step_s: int | None) -> None:
    """Count a batch, and sum the tallies up when they grow long, so that memory does not grow with the file."""
    tallies.append(_tally(batch, indices, step_s))
    if sum(map(len, tallies[1:])) > max(len(tallies[0]), ROWS_TO_SUM):
        sums = {"n": "sum", "first_ts": "min", "last_ts": "max"} | dict.fromkeys(QUANTITIES, "any")
        total = pa.concat_tables(tallies).group_by(["series_index", "phase"]).aggregate(list(sums.items()))
        total = total.rename_columns({f"{name}_{how}": name for name, how in sums.items()})
        tallies[:] = [total.select(tallies[0].column_names)]


def _tally(batch: pa.Table, indices: NDArray[np.intp], step_s: int | None) -> pa.Table:
    """Return a row for each series and phase: `n`, `first_ts`, `last_ts`, and whether it has each quantity.

    The batch holds the same stamps for each of the series `indices` in turn.
    """
    count = len(batch) // len(indices)
    ts = batch["ts"][:count].cast(pa.int64()).to_numpy()
    phases = ts // 1_000_000 % (step_s or 1)
    distinct, first, n = np.unique(phases, return_index=True, return_counts=True)
    last = count - 1 - np.unique(phases[::-1], return_index=True)[1]
    table = {"series_index": np.repeat(indices, len(n)), "n": np.tile(n, len(indices))}
    table["phase"] = np.tile(distinct, len(indices))
    for name, at in (("first_ts", first), ("last_ts", last)):
        table[name] = np.tile(ts[at], len(indices)).view("datetime64[us]")
    for name in QUANTITIES:
        held = np.full(len(indices), name in batch.column_names)
        if name in batch.column_names and batch[name].null_count:
            held[:] = np.asarray(batch[name].is_valid()).reshape(len(indices), count).any(axis=1)
        table[name] = np.repeat(held, len(n))
    return pa.table(table)
