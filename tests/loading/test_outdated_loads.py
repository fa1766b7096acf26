"""Loads that an older reader made, or that came before their metadata."""

import json

import pytest

from grid_files import TYX, axes, wind, write_netcdf
from support import rows, stamps, value, write_csv
from windetl.database.connect import connect


def age(warehouse, *statements):
    """Make the warehouse's loads those of the first reader, which halved every speed."""
    with connect(warehouse.path, write=True) as session:
        for table in ("readings", "overlapped_readings"):
            session.execute(f"update {table} set speed_ms = speed_ms / 2")
        for statement in statements or ["delete from windetl_store.load_notes"]:
            session.execute(statement)


def outdated(warehouse):
    return [row["load_id"] for row in warehouse.status().outdated]


@pytest.fixture
def mast(tmp_path):
    return write_csv(tmp_path / "m.csv", time=stamps(4), ws=8)


def test_an_old_load_is_listed_and_read_again_once(cli, warehouse, mast, tmp_path):
    warehouse.load("mast", mast, site="s")
    warehouse.load("exclusions", write_csv(tmp_path / "x.csv", start=["2019-01-01"], stop="2019-01-02"), site="s")
    assert outdated(warehouse) == []
    age(warehouse)
    assert outdated(warehouse) == [1]
    assert "an older reader made it" in cli.ok("status").out
    assert [warehouse.load("mast", mast, site="s")[0].is_new for _ in range(2)] == [True, False]
    assert (rows(warehouse, "select speed_ms from records"), outdated(warehouse)) == ([(8,)] * 4, [])


def test_reading_again_does_not_undo_a_later_correction(warehouse, mast, tmp_path):
    warehouse.load("mast", mast, site="s")
    warehouse.load("mast", write_csv(tmp_path / "fix.csv", time=stamps(4)[2:], ws=20), site="s")
    age(warehouse)
    warehouse.load("mast", mast, site="s")
    assert rows(warehouse, "select speed_ms from records order by ts") == [(8,), (8,), (10,), (10,)]
    warehouse.unload(2)
    assert rows(warehouse, "select speed_ms from records") == [(8,)] * 4


def test_an_edited_load_is_not_listed(warehouse, mast):
    warehouse.load("mast", mast, site="s")
    age(warehouse, "update windetl_store.load_notes set reader_version = null, is_edited = true")
    assert outdated(warehouse) == []


def test_a_load_with_a_file_that_is_gone_is_kept(warehouse, tmp_path):
    grid = write_netcdf(tmp_path / "wind.nc", **axes(), **wind())
    air = write_netcdf(tmp_path / "air.nc", **axes(), t2m=(TYX, 280.0, {"units": "K"}))
    warehouse.load("reanalysis", [grid, air], dataset="d")
    age(warehouse)
    assert outdated(warehouse) == [1, 1]
    moved = air.rename(tmp_path / "moved.nc")
    assert (outdated(warehouse), warehouse.load("reanalysis", grid, dataset="d")[0].is_new) == ([], False)
    assert value(warehouse, "select count(temperature_c) from records") == 12
    warehouse.load("reanalysis", [grid, moved], dataset="d")
    assert rows(warehouse, "select speed_ms, count(temperature_c) from records group by 1") == [(5, 12)]


def test_data_are_read_again_after_their_metadata(warehouse, mast, tmp_path):
    config = {"measurement_units_id": "km/h", "column_name": [{"column_name": "ws"}]}
    point = {"measurement_type_id": "wind_speed", "logger_measurement_config": [config]}
    (tmp_path / "meta.json").write_text(json.dumps({"measurement_location": [{"measurement_point": [point]}]}))
    warehouse.load("mast", mast, site="s")
    warehouse.load("mast", tmp_path / "meta.json", site="s")
    assert outdated(warehouse) == [1]
    warehouse.load("mast", mast, site="s")
    assert (value(warehouse, "select avg(speed_ms) from records"), outdated(warehouse)) == (pytest.approx(8 / 3.6), [])
