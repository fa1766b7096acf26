"""Exclusions become flags on the quantities they name."""

import shutil

import pytest

from quality_sites import stacked, turbine, weather
from support import row, rows, stamps, value, write_csv
from windetl.api import Warehouse

COUNT = 432


@pytest.fixture(scope="module")
def site(tmp_path_factory, empty_warehouse):
    """Exclusions come first, so that they must reach readings that are loaded later."""
    folder = tmp_path_factory.mktemp("exclusions")
    warehouse = Warehouse(shutil.copy(empty_warehouse, folder / "x.duckdb"))
    periods = [
        ("All", "2020-01-01 00:00", "2020-01-01 00:10"),
        ("spd80", "2020-01-01 23:00", "2020-01-02 01:00"),
        ("Spd80mN", "2020-01-02 00:00", "2020-01-02 02:00"),
        ("Dir", "2020-01-02 06:00", "2020-01-02 07:00"),
        ("T1", "2020-01-03 00:00", "2020-01-03 00:30"),
        ("P2m", "2020-01-03 23:00", "2031-01-01 00:00"),
        ("Spd%", "2020-01-01 00:00", "2020-01-04 00:00"),
    ]
    sensor, start, stop = zip(*periods, strict=True)
    warehouse.load(
        "exclusions", write_csv(folder / "x.csv", Sensor=sensor, Start=start, Stop=stop, Reason="r"), site="s"
    )
    speed = weather(COUNT, 2)
    a, b = turbine(speed, 1), turbine(speed, 2)
    mast = {"Spd80mN": a["wind_speed"], "Spd40mN": b["wind_speed"], "Dir78mS": a["wind_direction"]}
    path = write_csv(folder / "mast.csv", Timestamp=stamps(COUNT), **mast, T2m=a["temperature"], P2m=990)
    warehouse.load("mast", path, site="s")
    turbines = {name: {"time": stamps(COUNT)} | columns for name, columns in (("T1", a), ("T10", b))}
    warehouse.load("scada", write_csv(folder / "scada.csv", **stacked(turbines)), site="s")
    return warehouse


def lost(warehouse, asset, *columns):
    counts = ", ".join(f"count(*) - count({column})" for column in columns)
    return row(warehouse, f"select {counts} from wind where series = 's/{asset}'")


def test_a_prefix_spoils_only_the_columns_it_starts_until_just_before_its_stop(site):
    columns = ("speed_ms", "direction_deg", "temperature_c", "pressure_hpa")
    assert lost(site, "Spd80mN", *columns) == (1 + 18, 1 + 6, 1, 1 + 6)
    assert lost(site, "Spd40mN", "speed_ms") == (1,)


def test_a_turbine_loses_every_quantity_and_its_name_does_not_reach_a_longer_number(site):
    assert lost(site, "T1", "speed_ms", "power_kw", "direction_deg") == (4, 4, 4)
    assert lost(site, "T10", "speed_ms", "power_kw", "direction_deg") == (1, 1, 1)


def test_unloading_brings_the_readings_back(site, tmp_path):
    warehouse = Warehouse(shutil.copy(site.path, tmp_path / "copy.duckdb"))
    warehouse.unload(value(warehouse, "select load_id from loads where kind = 'exclusions'"))
    assert rows(warehouse, "select distinct flags from records where flags is not null") == []


def test_the_cleaned_brightwind_mast_keeps_its_mean_and_regression(warehouse, shared_data):
    folder = shared_data / "mast" / "brightwind"
    warehouse.load("mast", folder / "demo_data.csv.gz", site="bw")
    # Its analysts date these sensors' deaths to the same readings.
    deaths = """select strftime(min(ts), '%Y-%m-%d %H:%M') from records where series = 'bw/{}' and contains(flags, '{}')
        and ts > '2017-02-01'"""
    assert value(warehouse, deaths.format("Spd80mS", "speed_stuck")) == "2017-09-04 00:30"
    assert value(warehouse, deaths.format("Spd80mN", "direction_stuck")) == "2017-08-11 02:10"

    warehouse.load("exclusions", folder / "demo_cleaning_file.csv", site="bw")
    warehouse.load("reanalysis", folder / "MERRA-2_NE.csv.gz", site="bw", dataset="merra2")
    count, mean = row(warehouse, "select count(speed_ms), avg(speed_ms) from wind where series = 'bw/Spd80mN'")
    assert (count, mean) == (95180, pytest.approx(7.519, abs=0.0005))
    line = row(
        warehouse,
        """select count(*), regr_slope(t.mean_speed_ms, r.mean_speed_ms),
            regr_intercept(t.mean_speed_ms, r.mean_speed_ms), regr_r2(t.mean_speed_ms, r.mean_speed_ms)
        from daily as t join daily as r using (day)
        where t.series = 'bw/Spd80mN' and r.series like 'bw/merra2/%' and least(t.coverage, r.coverage) >= 0.9""",
    )
    assert line == pytest.approx((509, 1.0404, -0.4254, 0.8951), rel=0.005)
