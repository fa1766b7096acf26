"""A change is checked only in the blocks of the record that it touches, and leaves what one clean load would."""

import shutil
from datetime import datetime

import numpy as np
import polars as pl
import pytest

from quality_sites import turbine, weather
from support import built_once, rows, stamps, value
from windetl.api import Warehouse
from windetl.database.session import Session

# Four years and two months, so that there are four blocks and the last is longer.
TIMES = np.array(stamps(50 * 730, 60, "2018-03-01"), dtype="datetime64[ms]")
LAST_MONTH = datetime(2022, 4, 1)
STATE = {
    "flags": "select series, ts, flag_bits from readings join stored_series using (series_id) where kind = 'turbine'",
    "farm": """select ts, round(speed_ms, 6), round(power_kw, 3), round(normal_power_kw, 3), round(reporting_share, 6)
        from readings join stored_series using (series_id) where kind = 'farm'""",
    "strays": "select count(*) from readings anti join stored_series using (series_id)",
    "series": "select series, peak_kw, first_ts, last_ts from stored_series",
    "service": """select * exclude (series_id) replace (round(farm_share, 9) as farm_share)
        from windetl_store.turbine_service""",
}


def farm():
    """Three turbines with stops, a frozen logger, a limit and a gap, some of them across the ends of blocks."""
    wind, tables = weather(len(TIMES), 1, 0.95), []
    for number in range(3):
        columns = turbine(wind * (1 - 0.03 * number), number)
        for start in range(700 + 900 * number, len(TIMES), 4000):
            columns["power_kw"][start : start + 60] = 0
            columns["wind_speed"][start + 300 : start + 330] = 7.5
            columns["power_kw"][start + 500 : start + 700] = np.minimum(
                columns["power_kw"][start + 500 : start + 700], 700
            )
        columns["wind_speed"][8750:8775] = 6.5 if number == 0 else columns["wind_speed"][8750:8775]
        table = pl.DataFrame({"turbine": f"T{number}", "time": TIMES} | columns)
        tables.append(table.filter(~pl.int_range(pl.len()).is_between(17_400, 17_700)) if number == 1 else table)
    return pl.concat(tables)


FARM = farm()
OLD, NEW = FARM.filter(pl.col("time") < LAST_MONTH), FARM.filter(pl.col("time") >= LAST_MONTH)
YEAR = pl.col("time").dt.year()


def load(warehouse, table):
    return warehouse.load("scada", table, site="farm")[0].load_id


def state(warehouse):
    return {name: rows(warehouse, f"{sql} order by all") for name, sql in STATE.items()}


def assert_same(warehouse, other):
    found, expected = state(warehouse), state(other)
    assert [name for name in STATE if found[name] != expected[name]] == []


@pytest.fixture(scope="module")
def whole_path(tmp_path_factory, empty_warehouse):
    def build(folder):
        load(Warehouse(shutil.copy(empty_warehouse, folder / "whole.duckdb")), FARM)

    return built_once(tmp_path_factory, "blocks", build) / "whole.duckdb"


@pytest.fixture
def whole(whole_path, tmp_path):
    return Warehouse(shutil.copy(whole_path, tmp_path / "whole.duckdb"))


@pytest.fixture
def checked(monkeypatch):
    """The blocks that each refresh has checked."""
    found = []

    def recompute(session, *arguments, really=Session.recompute, **options):
        really(session, *arguments, **options)
        found.append(
            [block for (block,) in session.execute("select distinct block from refresh_sensors order by 1").fetchall()]
        )

    monkeypatch.setattr(Session, "recompute", recompute)
    return found


def test_a_new_month_is_checked_with_the_last_block_alone(warehouse, whole, checked):
    load(warehouse, OLD)
    load(warehouse, NEW)
    assert checked == [[0, 1, 2, 3], [3]]
    assert_same(warehouse, whole)
    assert value(whole, "select count(distinct flag_bits) from readings") >= 4


def test_the_order_of_loading_leaves_no_trace(warehouse, whole):
    for part in (
        YEAR == 2020,
        YEAR > 2020,
        (YEAR < 2020) & (pl.col("turbine") != "T2"),
        (YEAR < 2020) & (pl.col("turbine") == "T2"),
    ):
        load(warehouse, FARM.filter(part))
    assert_same(warehouse, whole)


def test_a_correction_and_its_removal_reach_their_block(whole, whole_path, warehouse, checked):
    july = pl.col("time").dt.strftime("%Y-%m") == "2020-07"
    stopped = pl.when(july & (pl.col("turbine") == "T1")).then(0).otherwise("power_kw").alias("power_kw")
    correction = load(whole, FARM.with_columns(stopped).filter(july))
    assert checked == [[2]]
    load(warehouse, FARM.with_columns(stopped))
    assert_same(whole, warehouse)
    whole.unload(correction)
    assert_same(whole, Warehouse(whole_path))


@pytest.mark.parametrize("change", ["setting", "assets", "exclusions", "status"])
def test_what_comes_after_the_readings_counts_as_if_it_came_before(change, warehouse, whole, whole_path):
    period = {"turbine": ["T1"], "start": [datetime(2019, 2, 20)], "end": [datetime(2019, 3, 10)]}
    tables = {
        "assets": {
            "turbine": ["T0", "T1", "T2"],
            "lat": 50.0,
            "lon": [5.0, 5.01, 5.02],
            "rated_kw": [2000, 2000, 9000],
        },
        "exclusions": period,
        "status": period | {"category": "Forced outage"},
    }

    def make(own):
        if change == "setting":
            own.set_settings("farm", {"curtailed_level_pct": 0})
        else:
            own.load(change, pl.DataFrame(tables[change]), site="farm")

    make(whole)
    make(warehouse)
    load(warehouse, FARM)
    assert_same(whole, warehouse)
    assert state(whole) != state(Warehouse(whole_path))


def test_a_site_that_loses_its_turbines_keeps_nothing_of_its_farm(whole):
    whole.unload(1)
    for table in ("readings", "windetl_store.given_days", "windetl_store.block_peaks"):
        assert value(whole, f"select count(*) from {table}") == 0


def test_a_limit_holds_after_a_join_that_nothing_matches(warehouse):
    warehouse.sql(
        "create table a as select range as i from range(50); create table b as select 1 as i, 2 as j", write=True
    )
    assert len(rows(warehouse, "select a.i from a left join b on a.i = b.i and b.j > 100 limit 5")) == 5
