"""Real files, and what a load of tables leaves in the warehouse."""

import json
import shutil

import polars as pl
import pytest

from reading import read, refusal
from support import row, rows, stamps, value, write_csv
from windetl.readers.model import ReadOptions
from windetl.readers.power_curves import read_power_curves
from windetl.readers.series_tables import read_mast, read_point


@pytest.mark.parametrize(
    ("name", "first", "place", "doubt"),
    [
        ("brightwind/toa5.csv", "2016-01-09 15:30", (None, None, 80), "--stamp end"),
        ("brightwind/windographer.txt", "2016-01-09 15:30", (None, None, 80), "0, 0 is unconfirmed"),
        ("symphoniepro.txt", "2022-03-17 05:00", (44.5, -73.2, 85), "Ch4_Anem___Avg_m/s is unknown"),
        ("windcube.sta", "2016-11-24 00:00", (51.377877, 9.212825, 40), "holds no values"),
        ("zephir.csv", "2016-12-12 23:00", (51.31546, 9.16535, None), "MET Wind Speed (m/s) is unknown"),
        ("usdoe/beresford.csv", "2005-12-01 16:40", (None, None, 20.12), "no hemisphere"),
    ],
)
def test_preambles(shared_data, name, first, place, doubt):
    result = read(shared_data / "mast" / name, read_mast)
    spec = result.series[0]
    assert (result["ts"][0], (spec.lat, spec.lon, spec.height_m)) == (first, place)
    assert doubt in result.assumed


def test_tables_without_wind_list_what_they_hold(shared_data):
    assert "valid_time, u100, v10" in refusal(shared_data / "point/cds_timeseries_no_pair.csv", read_point)
    assert "time, temperature_2m" in refusal(shared_data / "point/open_meteo_no_wind.csv", read_point)


@pytest.mark.parametrize(
    ("name", "model", "point"),
    [
        ("MM82_2000.pow", None, (None, 6, 293)),
        ("g132.csv", None, (1.06, 5, 363)),
        ("oedb.csv", "E-101/3050", (None, 5, 339)),
    ],
)
def test_real_curves(shared_data, name, model, point):
    table = read_power_curves(shared_data / "curves" / name, ReadOptions(model=model)).table
    assert point in pl.DataFrame(table).select("density_kg_m3", "speed_ms", "power_kw").rows()


def test_the_cleaned_brightwind_mast(shared_data, warehouse):
    folder = shared_data / "mast" / "brightwind"
    warehouse.load("mast", [folder / "demo_data.csv.gz", folder / "iea43.json"], site="b")
    warehouse.load("exclusions", folder / "demo_cleaning_file.csv", site="b")
    warehouse.load("reanalysis", folder / "MERRA-2_*.csv.gz", site="b", dataset="merra2")
    warehouse.set_settings("b", {"min_coverage": 0.9})
    assert row(warehouse, "select lat, lon from sites") == (53.3049, -6.212)
    assert value(warehouse, "select count(distinct asset) from series where kind = 'model'") == 4
    mean = value(warehouse, "select sum(n * mean_speed_ms) / sum(n) from monthly where series = 'b/Spd80mN'")
    fit = row(
        warehouse,
        "select slope, intercept, r * r from correlation "
        "where target = 'b/Spd80mN' and reference like '%NE%' and period = 'day'",
    )
    assert mean == pytest.approx(7.519, rel=0.005)
    assert fit == pytest.approx((1.0404, -0.4254, 0.8951), rel=0.005)


@pytest.fixture
def mast(tmp_path):
    def point(name, kind, height):
        columns = [{"column_name": name, "statistic_type_id": "avg"}]
        return {
            "measurement_type_id": kind,
            "height_m": height,
            "logger_measurement_config": [{"column_name": columns}],
        }

    def write(clock=None, speed="WS_top"):
        station = {"latitude_ddeg": 55.5, "longitude_ddeg": -3.25, "logger_main_config": [clock or {}]}
        station["measurement_point"] = [
            point(speed, "wind_speed", 81.5),
            point("Dir_A", "wind_direction", 40),
            point("Dir_B", "wind_direction", 79),
        ]
        (tmp_path / "meta.json").write_text(json.dumps({"measurement_location": [station]}))
        data = write_csv(tmp_path / "a.csv", time=stamps(6), **{speed: range(3, 9)}, Dir_A=100, Dir_B=200)
        return data, tmp_path / "meta.json"

    return write


@pytest.mark.parametrize("commands", [[(0, 1)], [(0,), (1,)], [(1,), (0,)]])
def test_metadata_gives_height_and_position_in_any_order(warehouse, mast, commands):
    files = mast()
    loads = {s.path: s.load_id for each in commands for s in warehouse.load("mast", [files[i] for i in each], site="m")}
    place = "select lat, lon, height_m from series where kind = 'mast'"
    assert row(warehouse, place) == (55.5, -3.25, 81.5)
    warehouse.unload(loads[files[1]])
    assert row(warehouse, place) == (None, None, None)


def test_metadata_names_columns_pairs_vanes_and_sets_the_clock(warehouse, mast):
    warehouse.load("mast", mast({"offset_from_utc_hrs": 1, "timestamp_is_end_of_period": True}, "X17"), site="m")
    assert row(warehouse, "select series, min(ts)::text, max(direction_deg) from records group by 1") == (
        "m/X17",
        "2019-12-31 22:50:00",
        200,
    )


def test_json_that_is_not_metadata(tmp_path):
    (tmp_path / "x.json").write_text('{"hello": 1}')
    assert "not IEA Task 43" in refusal(tmp_path / "x.json", read_mast)
    (tmp_path / "x.json").write_text('{"measurement_location": [')
    assert "cut short" in refusal(tmp_path / "x.json", read_mast)


def test_dry_run_rejects_and_a_bad_file_among_good_ones(cli, warehouse, tmp_path):
    times = [*stamps(40), "yesterday"]
    good = write_csv(tmp_path / "T1.csv", time=times, ws=range(41), power=500)
    said = cli.ok("load", "scada", good, "--site", "s", "--dry-run").err
    assert "41 read = 40 stored + 1 rejected" in said
    assert "line 42: the stamp cannot be read" in said
    cut = shutil.copy(good, tmp_path / "T2.csv")
    with cut.open("a") as file:
        file.write("2020-01-02 00:0")
    assert "T2.csv: is cut short in line 43" in cli.refused("load", "scada", good, cut, "--site", "s")
    assert rows(warehouse, "select load_id from loads union all select load_id from readings") == []
    cli.ok("load", "scada", good, "--site", "s")
    assert rows(warehouse, "select line, text from rejected_rows") == [(42, "yesterday,40,500")]
