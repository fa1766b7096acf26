"""Computes the histograms and sums of the atlas a few series at a time.

Over a whole grid their hash tables outgrow the processor's caches, and then memory. A batch is small enough to keep its
wind vectors, so that they are worked out once and not in each of three scans.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa

from windetl.database.lend import lend
from windetl.database.scope import Scope
from windetl.database.workspace import Workspace
from windetl.progress import progress_bar

# Readings in a batch. The smallest is the fastest, but each batch passes over the row groups that it shares with
# others, so a large grid gets larger batches instead of more.
MIN_READINGS, MAX_READINGS, _WANTED_BATCHES = 2_000_000, 8_000_000, 128
_READINGS_AT_ONCE = 16_000_000
# A batch's names become the values of a type, which every step of a plan copies.
_MAX_SERIES = 10_000


def compute_in_batches(workspace: Workspace, names: list[str], *, quiet: bool = False) -> None:
    """Compute batched views for the scope's `series`, each into a temporary table of its name.

    Batches run on connections of their own. They see what is committed, and of the workspace's tables only `series`.
    A caller that draws a progress bar of its own passes `quiet`.
    """
    workspace.provide({"series": 1})
    series = workspace.connection.sql(
        "select *, coalesce(epoch(last_ts - first_ts) / step_s, 0) + 1 as readings from series order by series_id"
    ).to_arrow_table()
    batches, size = _split(series)
    [(threads,)] = workspace.connection.execute("select current_setting('threads')").fetchall()
    parts: list[dict[str, pa.Table]] = []
    pool = ThreadPoolExecutor(min(threads, _READINGS_AT_ONCE // size))
    try:
        with progress_bar(is_long=len(batches) > 4 and not quiet) as show:
            for part in pool.map(lambda batch: _compute(workspace, names, batch), batches):
                parts.append(part)
                show("Histograms and moments", len(parts) / len(batches))
    finally:
        pool.shutdown(cancel_futures=True)
    for name in names if parts else ():
        with lend(workspace, batches=pa.concat_tables(part.pop(name) for part in parts)):
            workspace.keep(name, "from batches")


def _split(series: pa.Table) -> tuple[list[pa.Table], int]:
    """Return runs of the series, and about how many readings each holds."""
    readings = series["readings"].to_numpy()
    size = int(np.clip(readings.sum() / _WANTED_BATCHES, MIN_READINGS, MAX_READINGS))
    weights = np.maximum(readings, size / _MAX_SERIES)
    _, starts, counts = np.unique((weights.cumsum() - weights) // size, return_index=True, return_counts=True)
    return [series.slice(start, count) for start, count in zip(starts, counts, strict=True)], size


def _compute(workspace: Workspace, names: list[str], series: pa.Table) -> dict[str, pa.Table]:
    ids = series["series_id"].to_numpy()
    with workspace.connection.cursor() as cursor:
        cursor.execute("set enable_progress_bar = false; set session preserve_insertion_order = false")
        batch = Workspace(cursor, workspace.known)
        batch.enter(Scope(filters={"calendar_wind": f"series_id between {ids[0]} and {ids[-1]}"}))
        with lend(batch, given=series):
            # The views group by name, so that a query of one series reads only that one. An enum groups as a number.
            cursor.execute("create temp type series_name as enum (select series from given)")
            batch.keep("series", "select * replace (series::series_name as series) from given")
        batch.provide(dict.fromkeys(names, 1), keep=["calendar_wind", "wind_cycle", *names])
        return {
            name: cursor.sql(f"select * replace (series::varchar as series) from {name}").to_arrow_table()
            for name in names
        }
