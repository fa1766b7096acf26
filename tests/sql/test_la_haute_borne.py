"""La Haute Borne, unedited and with no options, against values computed independently with pandas and SciPy."""

import json
import subprocess
import sys

import duckdb
import pytest

from support import row, rows, value

ERA5 = "(select series from series where dataset = 'era5' and height_m = 100)"
MERRA2 = "(select series from series where dataset = 'merra2' and height_m = 50)"


def r80711_correlations(warehouse):
    found = rows(
        warehouse,
        f"""select s.dataset, c.period, c.r from correlation as c join series as s on c.reference = s.series
        where c.target = 'lhb/R80711' and c.reference in ({ERA5}, {MERRA2})""",
    )
    return {(dataset, period): r for dataset, period, r in found}


@pytest.mark.parametrize(
    ("where", "count", "mean"),
    [
        ("kind = 'turbine'", 417_911, 5.4475),
        ("dataset = 'era5' and height_m = 100", 187_172, 6.0410),
        ("dataset = 'merra2' and height_m = 50", 195_720, 6.1699),
    ],
)
def test_counts_and_means(lhb, where, count, mean):
    found = row(lhb, f"select count(speed_ms), avg(speed_ms) from records join series using (series) where {where}")
    assert found == (count, pytest.approx(mean, abs=5e-5))


def test_flags_barely_move_the_mean(lhb):
    mean = value(lhb, "select avg(speed_ms) from wind join series using (series) where kind = 'turbine'")
    assert mean == pytest.approx(5.4475, rel=0.003)


def test_conflicting_stamps_are_kept_and_flagged(lhb):
    found = rows(lhb, "select count(distinct ts), count(*) from records where flags like '%duplicate%' group by series")
    assert found == [(12, 24)] * 4


@pytest.mark.parametrize("kind", ["turbine", "farm"])
def test_energy(lhb, kind):
    found = rows(
        lhb,
        f"select year, sum(energy_mwh) / 1e3 from annual join series using (series) where kind = '{kind}' "
        "group by year order by year",
    )
    assert found == [(2014, pytest.approx(11.23, abs=0.015)), (2015, pytest.approx(13.40, abs=0.015))]


def test_correlations(lhb):
    found = r80711_correlations(lhb)
    for dataset, expected in {"era5": (0.840, 0.947, 0.932), "merra2": (0.835, 0.948, 0.971)}.items():
        assert [found[dataset, period] for period in ("native", "day", "month")] == pytest.approx(expected, abs=0.01)
    assert found["era5", "year"] is None


def test_correlations_with_the_offsets_ignored(lhb_utc):
    found = r80711_correlations(lhb_utc)
    assert [found["era5", "native"], found["merra2", "native"]] == pytest.approx([0.861, 0.849], abs=0.01)


def test_fits(lhb):
    assert row(lhb, f"select scale_ms, shape from weibull_fit where series = {ERA5}") == pytest.approx(
        (6.815, 2.289), rel=0.01
    )
    assert row(lhb, f"select beta, q, k from gengamma_fit where series = {ERA5}") == pytest.approx(
        (0.02161, 1.434, 2.094), rel=0.01
    )


def test_calibration(lhb):
    found = {
        (target, method): figures
        for target, method, *figures in rows(
            lhb,
            f"select target, method, factor, normal_bias_pct, measured_cf from calibration where reference = {ERA5}",
        )
    }
    assert found["lhb/R80711", "mean"][0] == pytest.approx(0.972, rel=0.01)
    assert found["lhb farm", "slope"][1] == pytest.approx(-4, abs=1.5)
    assert found["lhb farm", "mean"][1] == pytest.approx(3.5, abs=1.5)
    assert found["lhb farm", "mean"][2] == pytest.approx((11_230 + 13_400) / (4 * 2.05 * 17_520), rel=0.01)


def test_a_plain_connection_reads_the_views(lhb):
    script = (
        "import duckdb, json, sys; c = duckdb.connect(sys.argv[1], read_only=True); "
        "print(json.dumps([c.execute(f'select count(*) from {v}').fetchall()[0][0] for v in sys.argv[2:]]))"
    )
    views = ["monthly", "annual", "correlation"]
    out = subprocess.run([sys.executable, "-I", "-c", script, lhb.path, *views], capture_output=True, check=True).stdout
    # Five measured series, ERA5 and three levels of MERRA-2; every ordered pair of the nine, in four periods.
    assert json.loads(out.splitlines()[-1]) == [5 * 24 + 257 + 3 * 268, 5 * 2 + 22 + 3 * 23, 9 * 8 * 4]


def test_the_file_is_in_the_format_of_duckdb_1_4(lhb):
    with duckdb.connect(lhb.path, read_only=True) as plain:
        [(tags,)] = plain.execute("select tags from duckdb_databases() where not internal").fetchall()
    assert tags["storage_version"].startswith("v1.4")
