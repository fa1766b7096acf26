"""Computes the histograms and sums of the atlas a few series at a time, in one scan of their readings.

In SQL they take four scans, with hash tables that outgrow the processor's caches. So where a query needs several of
the `batched` views, `fits.wind_sums` makes the rows of all at once.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa

from windetl.database.arrow_tables import registered
from windetl.database.scope import among_ids
from windetl.database.workspace import Workspace
from windetl.fits.arrays import Floats, Integers
from windetl.fits.wind_sums import Readings, Table, reduce_wind, run_edges
from windetl.progress import progress_bar

# Readings in a batch. Each batch passes over the row groups that it shares with others, so a large grid gets larger
# batches instead of more.
MIN_READINGS, MAX_READINGS, _WANTED_BATCHES = 2_000_000, 4_000_000, 40
_READINGS_FROM_MEMORY = 500_000
_READINGS_AT_ONCE = 16_000_000
_MAX_SERIES = 10_000
# `too_few` is what wind_cycle asks of an hour of the calendar.
_SERIES = """select series, series_id,
    if(len(quantities) = 0, 0, coalesce(epoch(last_ts - first_ts) / step_s, 0) + 1) as readings,
    if(last_ts - first_ts > interval 700 day, 2 * ceil(3600 / coalesce(step_s, 3600)), 'inf'::double) as too_few
    from series order by series_id"""
_READINGS = pa.schema(
    {"series_id": pa.int32(), "ts": pa.timestamp("us"), "speed_ms": pa.float64(), "direction_deg": pa.float64()}
)
_SUMS = pa.schema(
    {"series": pa.int32(), "basis": pa.string()}
    | dict.fromkeys(("speed_sums", "u_sums", "v_sums"), pa.list_(pa.float64()))
    | {"uv_sum": pa.float64(), "log_sums": pa.list_(pa.float64()), "n_slots": pa.float64()}
)
_BINS = pa.schema({"series": pa.int32(), "bin": pa.int32(), "n": pa.int64(), "mean_speed_ms": pa.float64()})
_HISTOGRAMS = {"wind": "reading_histogram", "anomaly": "anomaly_histogram"}
_SCHEMAS = {"reading_sums": _SUMS} | dict.fromkeys(_HISTOGRAMS.values(), _BINS)


def compute_in_batches(workspace: Workspace, held: Sequence[pa.Table] = (), *, quiet: bool = False) -> None:
    """Compute the batched views for the scope's `series`, each into a temporary table of its name.

    Batches read what is committed, on connections of their own, and the valid wind in the `held` tables as if that
    were stored too. A caller that draws a progress bar of its own passes `quiet`.
    """
    workspace.define({"series": 1})
    series = workspace.connection.sql(_SERIES).to_arrow_table()
    ids = series["series_id"].to_numpy()
    too_few = np.full(ids.max(initial=0) + 1, np.inf)
    too_few[ids] = series["too_few"].to_numpy()
    in_memory = [(table, _runs(table["series_id"].to_numpy())) for table in held]
    reads_stored = not held or _is_any_stored(workspace)

    def work(own: Integers) -> list[tuple[str, pa.Table]]:
        tables = [_stored(workspace, own) if reads_stored else _READINGS.empty_table()]
        tables += [piece for table, runs in in_memory for piece in _cut(table, runs, own[0], own[-1])]
        table = pa.concat_tables(tables, promote_options="default")
        return list(_reduced(Readings(*(table[name].to_numpy() for name in _READINGS.names)), too_few))

    if reads_stored:
        readings = series["readings"].to_numpy()
        size = int(np.clip(readings.sum() / _WANTED_BATCHES, MIN_READINGS, MAX_READINGS))
    else:
        readings, size = np.full(len(ids), sum(map(len, held)) / len(ids)), _READINGS_FROM_MEMORY
    batches = _split(ids, readings, size)
    [(threads,)] = workspace.connection.execute("select current_setting('threads')").fetchall()
    parts = {name: [schema.empty_table()] for name, schema in _SCHEMAS.items()}
    pool = ThreadPoolExecutor(min(threads, _READINGS_AT_ONCE // size))
    try:
        with progress_bar(is_long=len(batches) > 4 and not quiet) as show:
            for done, found in enumerate(pool.map(work, batches), 1):
                for name, table in found:
                    parts[name].append(table)
                show("Histograms and moments", done / len(batches))
    finally:
        pool.shutdown(cancel_futures=True)
    for name in _SCHEMAS:
        with registered(workspace, batches=pa.concat_tables(parts.pop(name)), named=series):
            workspace.materialize(
                name,
                "select named.series, b.* exclude (series) from batches as b join named on b.series = named.series_id",
            )


def _split(ids: Integers, readings: Floats, size: int) -> list[Integers]:
    """Return runs of the ids whose series hold about `size` readings."""
    weights = np.maximum(readings, size / _MAX_SERIES)
    _, starts = np.unique((weights.cumsum() - weights) // size, return_index=True)
    return np.split(ids, starts)[1:]


def _is_any_stored(workspace: Workspace) -> bool:
    workspace.define({"stored_readings": 1})
    return bool(workspace.connection.execute("select 1 from stored_readings limit 1").fetchall())


def _stored(workspace: Workspace, ids: Integers) -> pa.Table:
    with workspace.connection.cursor() as cursor:
        cursor.execute("set enable_progress_bar = false; set session preserve_insertion_order = false")
        Workspace(cursor, workspace.known).define({"clean_readings": 1})
        query = f"select {', '.join(_READINGS.names)} from clean_readings where {among_ids(ids.tolist())}"
        return cursor.sql(query).to_arrow_table()


def _runs(ids: Integers) -> tuple[Integers, Integers]:
    """Return the series of each run of rows, and the edges of the runs."""
    edges = run_edges(ids)
    return ids[edges[:-1]], edges


def _cut(table: pa.Table, runs: tuple[Integers, Integers], low: int, high: int) -> list[pa.Table]:
    """Return the slices of a table that hold the series with these ids and those between."""
    series, edges = runs
    turns = edges[np.flatnonzero(np.diff((series >= low) & (series <= high), prepend=False, append=False))]
    return [table.slice(start, stop - start) for start, stop in turns.reshape(-1, 2).tolist()]


def _reduced(readings: Readings, too_few: Floats) -> Iterator[tuple[str, pa.Table]]:
    """Yield tables of rows, each with the name of its view."""
    found = list(reduce_wind(readings, too_few))
    for basis, histogram in _HISTOGRAMS.items():
        if own := [(sums, bins) for of, sums, bins in found if of == basis]:
            yield "reading_sums", _table([sums for sums, _ in own], _SUMS, basis=basis)
            yield histogram, _table([bins for _, bins in own], _BINS)


def _table(parts: list[Table], schema: pa.Schema, **constants: str) -> pa.Table:
    """Join parts into a table. A matrix becomes a column of lists, and a column that they lack is constant or NULL."""
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    count = len(columns["series"])
    given = {name: column.tolist() if column.ndim > 1 else column for name, column in columns.items()}
    given |= {name: [constants.get(name)] * count for name in schema.names if name not in given}
    return pa.table({name: given[name] for name in schema.names}, schema=schema)
