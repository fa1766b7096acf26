"""Setting loads aside, restoring and purging them, and renaming and deleting sites and datasets."""

import io
import lzma
import sys

import numpy as np
import pytest

from grid_files import write_grid
from inbox import days, scada
from support import RELEASED, rows, stamps, value, write_csv
from windetl import WindetlError
from windetl.api import Warehouse
from windetl.database.connect import connect
from windetl.loading.lifting import lift, put_back
from windetl.loading.unload import LOAD_TABLES


@pytest.fixture
def sample(tmp_path):
    """The site `s`, with every kind of load, an overlap and the dataset `m`."""
    path = tmp_path / "sample.duckdb"
    path.write_bytes(lzma.decompress((RELEASED / "format-1.duckdb.xz").read_bytes()))
    return Warehouse(path)


def test_every_kind_of_load_comes_back_as_it_was(sample, monkeypatch):
    def contents():
        tables = [f"from {table}" for table in LOAD_TABLES if table != "load_series"]
        tables += ["from records", "select * exclude (series_id) from series"]
        with connect(sample.path) as session:
            return [session.execute(f"{query} order by all").fetchall() for query in tables]

    before = contents()
    with monkeypatch.context() as patch:
        patch.setattr("windetl.database.session.Session.recompute", lambda *arguments: None)
        for load_id in np.arange(1, 9):
            sample.unload(load_id)
        assert value(sample, "select count(*) from readings where load_id is not null") == 0
        for load_id in (3, 8, 1, 5, 7, 4, 6):
            sample.restore(load_id)
    assert sample.restore(2)["superseded"] == 2
    assert contents() == before
    assert value(sample, "select count(*) from windetl_store.set_aside_readings") == 0


def test_a_column_that_is_added_later_is_set_aside_too(warehouse, quick, tmp_path):
    for day in (1, 2):
        warehouse.load("scada", scada(tmp_path / f"{day}.csv", day), site="farm")
    warehouse.unload(1)
    with connect(warehouse.path) as session:
        session.execute("alter table loads add column note varchar; update loads set note = 'new'")
    warehouse.unload(2)
    assert [warehouse.restore(load_id)["note"] for load_id in (1, 2)] == [None, "new"]


def test_intervals_are_cut_to_the_period_of_a_newer_load(warehouse, quick, tmp_path):
    for name in "ab":
        warehouse.load("assets", write_csv(tmp_path / f"{name}.csv", turbine=[name], rated_kw=1), site="farm")
    with connect(warehouse.path) as session, session.transaction():
        session.execute(
            """insert into windetl_store.meter_readings (load_id, site, start_ts, stop_ts)
            select i, 'farm', make_date(2020, 1, i + d), make_date(2020, 1, i + d + 1)
            from range(1, 3) a(i), range(2) b(d)"""
        )
        lift(session, 1)
        put_back(session, 1, outside=[2])
    held = rows(warehouse, "select load_id, day(start_ts) from windetl_store.meter_readings order by all")
    assert held == [(1, 1), (2, 2), (2, 3)]


def test_reading_a_file_otherwise_can_be_undone_until_it_is_purged(warehouse, quick, cli, tmp_path, monkeypatch):
    path = scada(tmp_path / "1.csv", 1)
    cli.ok("load", "scada", path, "--site", "farm")
    assert "lost 9 readings" in cli.ok("load", "scada", path, "--site", "farm", "--tz", "Asia/Tokyo").err
    assert "Load 2 is of the same file" in cli.ok("restore", 1).err
    assert days(warehouse) == {1: 6}
    monkeypatch.setattr(sys, "stdin", io.StringIO(""))
    assert "--yes" in cli.refused("purge", 2)
    assert "Nothing has been" in cli.ok("purge", "--older-than", 1).err
    assert "Purged 1 load." in cli.ok("purge", "--older-than", 0, "--yes").err
    assert "is not set aside" in cli.refused("restore", 2)
    assert value(warehouse, "select count(*) from windetl_store.set_aside_readings") == 0


def test_unloading_a_project_s_file_warns_of_the_next_pass(inbox, cli):
    inbox.drop("1.csv", 1)
    inbox.run()
    assert "The next pass of p.toml loads the file again" in cli.ok("unload", 1).err


def test_a_site_and_a_dataset_are_renamed_and_deleted_whole(sample, cli, monkeypatch):
    def names():
        return {name for (name,) in rows(sample, "select series from series where kind != 'standard'")}

    cli.db = sample.path
    sample.set_settings("s", {"yield_series": "s/T1", "yield_datasets": "other, m"})
    sample.sql("create table stored_notes as select 's' as site", write=True)
    sample.unload(3)
    cli.ok("site", "s", "--rename", "Jo's")
    cli.ok("dataset", "m", "--rename", "era5")
    assert sample.restore(3)["site"] == "Jo's"
    assert names() == {"Jo's farm", "Jo's/T1", "Jo's/Spd40m", "Jo's/era5/node/100m"}
    assert rows(sample, "select site, yield_series, yield_datasets from site_settings") == [
        ("Jo's", "Jo's/T1", "other,era5")
    ]
    assert value(sample, "select sum(speed_ms) from records where series = 'Jo''s/T1'") == 192 * 7.75 - 2

    assert "1 load, 1 series, 48 readings" in cli.ok("dataset", "era5", "--delete", "--yes").err
    assert value(sample, "select count(*) from series where dataset is not null") == 0
    sample.unload(3)
    monkeypatch.setattr(sys, "stdin", io.StringIO("n\ny\n"))
    assert "6 loads, 2 series, 240 readings, 3 settings and 1 load set aside" in cli.refused("site", "Jo's", "--delete")
    assert len(names()) == 3
    cli.ok("site", "Jo's", "--delete")
    tables = ["sites", "readings", "overlapped_readings", "stored_settings", "windetl_store.set_aside_readings"]
    assert rows(sample, " union ".join(f"select count(*) from {table}" for table in (*tables, *LOAD_TABLES))) == [(0,)]
    assert rows(sample, "from stored_notes") == [("s",)]


def test_a_new_name_near_an_old_one_gets_a_hint_and_is_not_merged(warehouse, quick, cli, tmp_path):
    path = scada(tmp_path / "1.csv", 1)
    assert "Did you mean" not in cli.ok("load", "scada", path, "--site", "Farm").err
    assert "Did you mean Farm?" in cli.ok("site", "fram", "--set", "hub_height_m=80").err
    assert "Did you mean Farm?" in cli.ok("load", "scada", path, "--site", "farm").err
    model = write_csv(tmp_path / "m.csv", time=stamps(3, 60), ws_100m=[4, 5, 6])
    cli.ok("load", "reanalysis", model, "--dataset", "era5")
    assert "Did you mean era5?" in cli.ok("load", "reanalysis", model, "--dataset", "ERA5").err
    assert "already" in cli.refused("site", "farm", "--rename", "Farm")
    with pytest.raises(WindetlError, match="no site 'north'"):
        warehouse.delete(site="north")


def test_a_summary_is_restored_unless_it_would_be_counted_twice(warehouse, quick, tmp_path):
    for name, first in (("a", 0), ("b", 12)):
        wind = {"u100": np.full((24, 2, 2), 3), "v100": np.full((24, 2, 2), 4)}
        write_grid(tmp_path / f"{name}.nc", range(first, first + 24), [50, 51], [0, 1], **wind)
        warehouse.unload(warehouse.summarise(tmp_path / f"{name}.nc", dataset="grid").load_id)
    warehouse.restore(1)
    with pytest.raises(WindetlError, match="counted twice"):
        warehouse.restore(2)
    query = "select sum(n), count(distinct series_id) from stored_atlas_bins join series using (series_id)"
    assert rows(warehouse, f"{query} where basis = 'wind'") == [(96, 4)]
