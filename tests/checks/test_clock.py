"""Clocks with known faults, against a reanalysis made from the same wind."""

import shutil
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from quality_sites import stacked, true_power, weather
from support import rows, stamps, value, write_csv
from windetl.api import Warehouse

HOURS = 366 * 24
TRUE_TIMES = stamps(2 * HOURS, 30)
WIND = weather(2 * HOURS, 7, memory=0.97)
MEASURED = np.abs(WIND + np.random.default_rng(1).normal(0, 0.7, len(WIND))).round(2)
PARIS = ZoneInfo("Europe/Paris")


def summer_time(time):
    return PARIS.utcoffset(time).total_seconds() / 60


# Minutes by which each half-hourly turbine's stamps are late.
CLOCKS = {
    "right": lambda time: 0,
    "half_hour": lambda time: 30,
    "east": lambda time: 600,
    "west": lambda time: -300,
    "local": summer_time,
    "one_month": lambda time: 180 * (time.month == 6),
    "autumn": lambda time: 240 * (time.month >= 10),
}


def with_power(times, speed):
    return {"time": times, "wind_speed": speed, "power_kw": true_power(speed).round()}


def logged(clock):
    readings = {time + timedelta(minutes=clock(time)): speed for time, speed in zip(TRUE_TIMES, MEASURED, strict=True)}
    return with_power(list(readings), np.array(list(readings.values())))


def load_model(warehouse, folder, site, dataset="model", hours=1, late_h=0):
    """Instants: the mean of the two half hours that meet there, with an error and a daily cycle of the model's own."""
    speed = (WIND[1:-1:2] + WIND[2::2]) / 2
    speed = speed + 0.3 * weather(len(speed), 8, memory=0.8) + 1 + np.sin(np.arange(len(speed)) * np.pi / 12)
    times = stamps(len(speed), 60, (datetime(2020, 1, 1, 1) + timedelta(hours=late_h)).isoformat())
    path = write_csv(folder / f"{dataset}.csv", time=times[::hours], ws_100m=speed[::hours].round(2))
    warehouse.load("reanalysis", path, site=site, dataset=dataset)


@pytest.fixture(scope="module")
def clocks(tmp_path_factory, empty_warehouse):
    folder = tmp_path_factory.mktemp("clocks")
    warehouse = Warehouse(shutil.copy(empty_warehouse, folder / "clocks.duckdb"))
    table = stacked({name: logged(clock) for name, clock in CLOCKS.items()})
    warehouse.load("scada", write_csv(folder / "scada.csv", **table), site="s")
    hourly = MEASURED.reshape(-1, 2).mean(axis=1).round(2)
    path = write_csv(folder / "ends.csv", **with_power(stamps(HOURS, 60, "2020-01-01 01:00"), hourly))
    warehouse.load("scada", path, site="s", turbine="ends")
    path = write_csv(folder / "utc.csv", **logged(CLOCKS["right"]))
    warehouse.load("scada", path, site="s", turbine="wrong_zone", tz="Asia/Tokyo")
    path = write_csv(folder / "utc2.csv", **with_power(TRUE_TIMES[:-1], MEASURED[:-1]))
    warehouse.load("scada", path, site="s", turbine="needless_summer", tz="Europe/Paris")
    load_model(warehouse, folder, "s")
    return warehouse


@pytest.fixture(scope="module")
def verdicts(clocks):
    sql = "select target[3:], clock_fault, mend_with, month(first_month), month(last_month) from clock_verdict"
    return {target: rest for target, *rest in rows(clocks, sql + " where target != 's farm'")}


def test_lags_are_finer_than_the_reanalysis_step(clocks):
    lags = dict(rows(clocks, "select target[3:], median(lag_min) from clock_check group by target"))
    expected = {"right": 0, "half_hour": 30, "east": 600, "west": -300, "ends": 60, "wrong_zone": -540}
    assert {name: lags[name] for name in expected} == pytest.approx(expected, abs=8)


def test_a_right_clock_a_small_lag_and_one_odd_month_pass(verdicts):
    assert not {"right", "half_hour", "one_month"} & verdicts.keys()


@pytest.mark.parametrize(
    ("name", "fault", "option"),
    [
        ("east", "shift", "--tz Etc/GMT-10"),
        ("west", "shift", "--tz Etc/GMT+5"),
        ("local", "seasonal", "--tz ZONE"),
        ("ends", "shift", "--stamp end"),
        ("wrong_zone", "shift", "--tz UTC"),
        ("needless_summer", "seasonal", "--tz UTC"),
    ],
)
def test_a_wrong_clock_is_named_with_its_option(verdicts, name, fault, option):
    assert verdicts[name][:2] == [fault, option]


def test_a_clock_that_is_wrong_for_part_of_the_record_is_dated(verdicts):
    assert verdicts["autumn"] == ["period", "--tz Etc/GMT-4", 10, 12]


def test_the_option_mends_it_also_against_six_hourly_values(warehouse, tmp_path):
    path = write_csv(tmp_path / "t.csv", **logged(CLOCKS["west"]))
    warehouse.load("scada", path, site="s", turbine="T")
    load_model(warehouse, tmp_path, "s", hours=6)
    option, zone = value(warehouse, "select mend_with from clock_verdict").split()
    assert (option, zone) == ("--tz", "Etc/GMT+5")
    warehouse.load("scada", path, site="s", turbine="T", tz=zone)
    assert rows(warehouse, "from clock_verdict") == []

    # A second dataset with a wrong clock of its own is no evidence against the measurements.
    load_model(warehouse, tmp_path, "s", dataset="late", late_h=3)
    assert rows(warehouse, "from clock_verdict") == []
    page = warehouse.report("quality", tmp_path / "q.html", site="s").read_text(encoding="utf-8")
    assert "early against late 100 m, but not against every" in page


SEASONS = """select median(lag_min) filter (where month(month) in (12, 1, 2)),
    median(lag_min) filter (where month(month) in (6, 7, 8)) from clock_check group by reference"""


def test_la_haute_borne_is_early_with_its_offsets(lhb):
    assert rows(lhb, SEASONS) == [pytest.approx((-60, -120), abs=30)] * 4
    assert rows(lhb, "select clock_fault, mend_with from clock_verdict") == [("seasonal", "--ignore-offsets")] * 5


def test_la_haute_borne_is_right_without_them(lhb_utc):
    assert rows(lhb_utc, SEASONS) == [pytest.approx((0, 0), abs=30)] * 4
    assert rows(lhb_utc, "from clock_verdict") == []
