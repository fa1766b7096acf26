"""Streams a grid's speeds into one matrix for `fits.spatial`. As an argument, the grid would not fit in memory."""

from collections.abc import Callable

import duckdb
import numpy as np

from windetl.database.scope import among_ids
from windetl.durations import SHORTEST_MONTH_S
from windetl.fits.arrays import Floats, Integers
from windetl.fits.spatial import DistanceBin, Pairs, bin_by_distance

# Past either of these, a seeded sample of the nodes is paired. They bound the memory at about 1.3 GB.
MAX_NODES = 3000
MAX_VALUES = 170_000_000
_BATCH_ROWS = 500_000


def correlate_nodes(
    open_cursor: Callable[[], duckdb.DuckDBPyConnection],
    series_ids: Integers,
    lats: Floats,
    lons: Floats,
    land_fractions: Floats,
    min_coverage: float,
) -> list[DistanceBin]:
    """Return the binned correlations and absolute differences of all pairs of these series, which share a step."""
    if len(series_ids) < 2:
        return [DistanceBin(len(series_ids), "native", 0, 0, reason="it holds only one node")]
    with open_cursor() as cursor:
        seconds, step_s, is_regular = _times(cursor, series_ids)
        size = max(2, min(MAX_NODES, MAX_VALUES // len(seconds)))
        used = np.sort(np.random.default_rng(0).permutation(len(series_ids))[:size])
        speeds = _speeds(cursor, series_ids[used], seconds, step_s if is_regular else None)
    return bin_by_distance(
        speeds, seconds, step_s, Pairs.of(lats[used], lons[used], land_fractions[used]), min_coverage
    )


def _times(cursor: duckdb.DuckDBPyConnection, series_ids: Integers) -> tuple[Integers, int, bool]:
    """Return the times of the matrix in seconds, the step, and whether the times are evenly spaced."""
    [(first, last, step_s, is_regular)] = cursor.execute(
        f"""select epoch(min(first_ts))::bigint, epoch(max(last_ts))::bigint, max(step_s),
            bool_and(on_grid) and count(distinct (step_s, phase_s)) = 1 and max(step_s) < {SHORTEST_MONTH_S}
        from stored_series where {among_ids(series_ids.tolist())}"""
    ).fetchall()
    if is_regular:
        return np.arange(first, last + 1, step_s), step_s, True
    stamps = f"select distinct epoch(ts)::bigint from stored_readings where {among_ids(series_ids.tolist())}"
    table = cursor.sql(stamps).to_arrow_table()
    return np.sort(table[0].to_numpy()), step_s or 3600, False


def _speeds(cursor: duckdb.DuckDBPyConnection, series_ids: Integers, seconds: Integers, step_s: int | None) -> Floats:
    speeds = np.full(len(series_ids) * len(seconds), np.nan, np.float32)
    row_starts = np.zeros(series_ids.max() + 1, np.int64)
    row_starts[series_ids] = np.arange(len(series_ids)) * len(seconds)
    batches = cursor.sql(
        f"select series_id, ts, speed_ms::float from clean_readings where {among_ids(series_ids.tolist())}"
    ).to_arrow_reader(_BATCH_ROWS)
    for batch in batches:
        ids, stamps, values = (column.to_numpy(zero_copy_only=False) for column in batch.columns)
        micros = stamps.view(np.int64)
        if step_s:
            columns = (micros - seconds[0] * 1_000_000) // (step_s * 1_000_000)
        else:
            columns = np.searchsorted(seconds, micros // 1_000_000)
        speeds[row_starts[ids] + columns] = values
    return speeds.reshape(len(series_ids), -1)
