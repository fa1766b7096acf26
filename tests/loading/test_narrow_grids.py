"""A large grid's wind is kept in a narrow table, and nothing that a user does can tell it from one in `readings`."""

import shutil

import duckdb
import numpy as np
import pytest

from grid_files import write_grid
from support import rows, value
from windetl.api import Warehouse
from windetl.loading import readings

LATS, LONS = [50.0, 51.0, 52.0, 53.0], [3.0, 4.0, 5.0, 6.0, 7.0]
NARROW = "select count(*) from windetl_store.grid_readings"
SEEN = (
    "from records order by all",
    "from wind order by all",
    "from flag_counts order by all",
    "select series, first_ts, last_ts, quantities from series order by all",
    "select load_id, values_changed from loads order by all",
)


def write(path, first_hour, hours=48, seed=0, **others):
    u, v = np.random.default_rng(seed).normal(2, 5, (2, hours, 4, 5))
    u[1, 0, 0], u[2], v[2] = np.nan, 0, 0
    return write_grid(path, first_hour + np.arange(hours), LATS, LONS, **{"u100": u, "v100": v} | others)


@pytest.fixture
def both(tmp_path, empty_warehouse, monkeypatch):
    """Do something to a warehouse with narrow storage and to one without, compare them, and return the first."""
    narrow, wide = (Warehouse(shutil.copy(empty_warehouse, tmp_path / f"{name}.duckdb")) for name in ("n", "w"))

    def do(action):
        action(narrow)
        with monkeypatch.context() as patch:
            patch.setattr(readings, "MOST_WIDE_SERIES", 10**9)
            action(wide)
        assert value(wide, NARROW) == 0
        for query in SEEN:
            assert rows(narrow, query) == rows(wide, query)
        return narrow

    return do


def load(*paths, **options):
    return lambda warehouse: warehouse.load("reanalysis", paths, dataset="grid", **options)


def test_overlaps_unload_and_restore(both, tmp_path):
    warehouse = both(load(write(tmp_path / "a.nc", 0)))
    assert (value(warehouse, NARROW), value(warehouse, "select count(*) from readings")) == (48 * 20, 0)
    both(load(write(tmp_path / "b.nc", 40, seed=1)))
    assert (value(warehouse, NARROW), value(warehouse, "select count(*) from records")) == (80 * 20, 88 * 20)
    lost = []
    both(lambda w: lost.append(w.unload(1)["lost"]))
    assert lost[0] == lost[1]
    assert "lost 40 readings" in lost[0][0]
    both(lambda w: w.restore(1))
    both(lambda w: w.unload(2))
    assert value(warehouse, "select count(*) from records") == 48 * 20


def test_a_later_file_adds_temperature_and_loses_no_wind(both, tmp_path):
    warehouse = both(load(write(tmp_path / "a.nc", 0)))
    wind = rows(warehouse, "select series, ts, speed_ms, direction_deg from records order by all")
    air = write_grid(tmp_path / "air.nc", np.arange(48), LATS, LONS, t2m=np.full((48, 4, 5), 283.15))
    both(load(tmp_path / "a.nc", air))
    assert rows(warehouse, "select series, ts, speed_ms, direction_deg from records order by all") == wind
    assert value(warehouse, "select count(*) from records where temperature_c = 10") == 48 * 20
    # A newer file of wind alone leaves the temperature in force.
    both(load(write(tmp_path / "b.nc", 24, seed=1)))
    assert value(warehouse, "select count(*) from records where temperature_c = 10") == 48 * 20


def test_what_needs_a_flag_gets_it(both, tmp_path):
    u = np.full((48, 4, 5), 3.0)
    u[5, 1, 1] = 90
    twice = write_grid(tmp_path / "twice.nc", [100, 101, 101, 102], LATS, LONS, u100=u[:4], v100=u[:4])
    warehouse = both(load(write(tmp_path / "a.nc", 0, u100=u), twice))
    assert rows(warehouse, "select flag, sum(n) from flag_counts group by 1 order by 1") == [
        ("repeat", 20),
        ("speed_range", 1),
    ]


def test_a_site_s_own_grid_is_flagged_where_it_is_dead(warehouse, tmp_path):
    u = np.random.default_rng(0).normal(2, 5, (96, 2, 2))
    u[24:48] = 0
    heights = {f"{name}{height}": u for name in "uv" for height in (10, 50, 100, 150, 200)}
    load(write_grid(tmp_path / "a.nc", np.arange(96), LATS[:2], LONS[:2], **heights), site="s")(warehouse)
    assert rows(warehouse, "select flag, sum(n) from flag_counts group by 1") == [("speed_stuck", 24 * 20)]


def test_a_grid_that_is_stored_wide_is_continued(both, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(readings, "MOST_WIDE_SERIES", 10**9)
        both(load(write(tmp_path / "a.nc", 0)))
    warehouse = both(load(write(tmp_path / "b.nc", 44, seed=1)))
    assert value(warehouse, NARROW) == 44 * 20
    assert {point["n"] for point in warehouse.compute("atlas", dataset="grid").tables["points"]} == {92, 90}


def test_sites_other_clients_export_rename_and_delete(both, tmp_path):
    both(load(write(tmp_path / "a.nc", 0)))
    warehouse = both(lambda w: w.set_settings("inside", {"lat": 51.5, "lon": 4.5}))
    assert value(warehouse, "select count(speed_ms) from wind where series = 'inside/grid/interpolated/100m'") == 48
    both(lambda w: w.rename("era", dataset="grid"))
    with duckdb.connect() as plain:
        plain.execute(f"attach '{warehouse.path}' as other (read_only)")
        assert plain.execute("select count(*) from other.records").fetchall() == [(48 * 20,)]
        assert plain.execute("select n from other.monthly where series = 'era/51N 4E/100m'").fetchall() == [(48,)]
    assert [table.rows for table in warehouse.export(tmp_path / "out", only="records")] == [48 * 20]
    both(lambda w: w.delete(dataset="era"))
    assert value(warehouse, NARROW) == 0


def test_an_edit_by_hand_is_followed_or_told(cli, warehouse, tmp_path):
    load(write(tmp_path / "a.nc", 0))(warehouse)
    assert "grid_readings" in cli.ok("sql", "--write", "delete from readings where hour(ts) = 0").err
    cli.ok("sql", "--write", "delete from windetl_store.grid_readings where day(ts) = 1")
    assert rows(warehouse, "select distinct day(first_ts) from series") == [(2,)]
    assert value(warehouse, "select is_edited from windetl_store.load_notes")
