"""The sums that NumPy takes in one scan are those that the views define."""

import numpy as np
import pyarrow as pa
import pytest

from windetl.database import wind_scan
from windetl.database.arrow_tables import registered
from windetl.database.connect import connect
from windetl.fits import wind_sums

VIEWS = {"reading_sums": "series, basis", "reading_histogram": "series, bin", "anomaly_histogram": "series, bin"}


def near(x):
    return pytest.approx(x, rel=1e-9, abs=1e-6) if isinstance(x, float | list) else x


def awkward_series():
    """Yield the step, times, speeds and directions of series that each take another way through the sums."""
    random = np.random.default_rng(0)
    for start, stop, step_s, decimals, missing in (
        ("1967-03", "1972", 6 * 3600, 2, 0),
        ("2001", "2005", 6 * 3600, 9, 0.2),
        ("2001-01", "2003-03", 1800, 0, 0.02),
        ("2001", "2003", 86400, 2, 0),
        ("2001", "2006", 86400, 2, None),
        ("2001-01-01", "2001-01-02", 86400, 2, 0),
        ("2001-01-01", "2001-01-09", 86400, 2, 1),
    ):
        ts = np.arange(start, stop, step_s, dtype="datetime64[s]")
        speeds = (8 * random.weibull(2, len(ts))).round(1) * (random.random(len(ts)) > 0.03)
        directions = random.uniform(0, 360, len(ts)).round(decimals)
        speeds[random.random(len(ts)) < (missing or 0)] = np.nan
        directions[random.random(len(ts)) < (1 if missing is None else missing)] = np.nan
        yield step_s, ts, speeds, directions


@pytest.mark.parametrize("readings_at_once", [1, 10**6])
def test_one_scan_gives_the_rows_of_the_views(warehouse, monkeypatch, readings_at_once):
    monkeypatch.setattr(wind_scan, "MIN_READINGS", readings_at_once)
    monkeypatch.setattr(wind_sums, "_GROUP_READINGS", readings_at_once)
    with connect(warehouse.path, write=True) as session:
        for number, (step_s, ts, speeds, directions) in enumerate(awkward_series(), 1):
            columns = {"ts": ts, "speed": speeds, "direction": directions}
            with registered(session, given=pa.table({k: pa.array(x, from_pandas=True) for k, x in columns.items()})):
                session.execute(
                    f"""insert into stored_series (series_id, series, kind, step_s, first_ts, last_ts)
                    select {number}, 's{number}', 'model', {step_s}, min(ts), max(ts) from given;
                    insert into readings (series_id, ts, speed_ms, direction_deg, flag_bits)
                    select {number}, *, if(speed = 3, flag_bit('speed_stuck'), 0) from given"""
                )
        session.execute("create or replace table readings as from readings order by hash(month(ts)), series_id")
        queries = [f"from {view} order by {key}" for view, key in VIEWS.items()]
        defined = [session.rows(query) for query in queries]
        with session.scoped():
            wind_scan.compute_in_batches(session.workspace)
            assert all(map(session.workspace.is_table, VIEWS))
            scanned = [session.rows(query) for query in queries]
    assert [row["series"] for row in defined[0] if row["basis"] == "anomaly"] == ["s1", "s2", "s3", "s5"]
    for ours, theirs in zip(scanned, defined, strict=True):
        assert ours == [{name: near(x) for name, x in row.items()} for row in theirs]
