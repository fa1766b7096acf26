"""Counts a grid's readings while they are still a rectangle, which spares the load a scan of what it stored."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from windetl.readers.model import QUANTITIES, TimeSeries


@dataclass
class TalliedSeries(TimeSeries):
    """Series with a `tally` of each batch, complete once the batches are consumed."""

    tallies: list[pa.Table] = field(default_factory=list)


def tally(batch: pa.Table, indices: NDArray[np.intp], step_s: int | None) -> pa.Table:
    """Return a row for each series and phase: `n`, `first_ts`, `last_ts`, and whether it has each quantity.

    The batch holds the same stamps for each of the series `indices` in turn.
    """
    count = len(batch) // len(indices)
    ts = batch["ts"][:count].cast(pa.int64()).to_numpy()
    phases = ts // 1_000_000 % (step_s or 1)
    _, first, n = np.unique(phases, return_index=True, return_counts=True)
    last = count - 1 - np.unique(phases[::-1], return_index=True)[1]
    table = {"series_index": np.repeat(indices, len(n)), "n": np.tile(n, len(indices))}
    for name, at in (("first_ts", first), ("last_ts", last)):
        table[name] = np.tile(ts[at], len(indices)).view("datetime64[us]")
    for name in QUANTITIES:
        held = np.full(len(indices), name in batch.column_names)
        if name in batch.column_names and batch[name].null_count:
            held = np.asarray(batch[name].is_valid()).reshape(len(indices), count).any(axis=1)
        table[name] = np.repeat(held, len(n))
    return pa.table(table)
