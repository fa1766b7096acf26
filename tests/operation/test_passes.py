"""`windetl run`: the warehouse follows the files, and reports are written when they are due."""

import os
import shutil
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import filelock
import numpy as np
import pytest

from grid_files import write_grid
from support import rows, stamps, value, write_csv
from windetl.api import Warehouse
from windetl.database.session import Session
from windetl.operation import read_project, run_pass
from windetl.resources import PACKAGE

PROJECT = """
warehouse = "test.duckdb"
custom = "custom"
timezone = "Europe/Paris"

[[load]]
kind = "scada"
files = "incoming/*.csv"
site = "farm"
rated_kw = 2000

[[report]]
kind = "months"
site = "farm"
output = "out/{site}-{kind}-{date}.json"
schedule = "0 6 1 * *"

[[report]]
kind = "months"
site = "farm"
output = "out/latest.html"
"""
# A pass that dies with its files loaded and not yet committed.
KILLED = """
import os, sys
from windetl.cli.main import main
from windetl.database.session import Session
Session.recompute = lambda *arguments: os._exit(9)
main(["run", sys.argv[1]])
"""
opened = []
sys.addaudithook(lambda event, arguments: opened[0].append(str(arguments[0])) if opened and event == "open" else None)


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


class Farm:
    """A project folder, and an operator who drops files into it."""

    def __init__(self, folder):
        self.folder, self.incoming, self.file = folder, folder / "incoming", folder / "farm.toml"
        self.warehouse = Warehouse(folder / "test.duckdb")
        self.incoming.mkdir()
        self.file.write_text(PROJECT)
        report = folder / "custom" / "reports" / "months"
        report.mkdir(parents=True)
        (report / "report.toml").write_text('title = "Months"\nscope = "site"')
        (report / "months.sql").write_text("select series, month, energy_mwh from monthly order by all")

    def drop(self, name, start, modified, speed=6.0, count=48):
        speeds = [speed + i % 7 / 10 for i in range(count)]
        path = self.incoming / name
        write_csv(path, time=stamps(count, 60, start), turbine="T1", wind_speed=speeds, power_kw=[s**3 for s in speeds])
        return self.touch(path, modified)

    def touch(self, path, modified):
        os.utime(path, (at(modified).timestamp(),) * 2)
        return path

    def edit(self, old, new):
        self.file.write_text(self.file.read_text().replace(old, new, 1))

    def run(self, now="2020-06-15", **options):
        return run_pass(read_project(self.file), now=at(now), **options)

    def assert_clean(self, empty_warehouse):
        clean = Warehouse(shutil.copy(empty_warehouse, self.folder / "clean.duckdb"))
        clean.load("scada", self.incoming, site="farm", rated_kw=2000)
        for sql in (
            "select * exclude (load_id) from records order by all",
            "select * from wind order by all",
            "select * exclude (series_id) from series order by all",
            "select sha256, options, rows_stored from loads order by all",
        ):
            assert rows(self.warehouse, sql) == rows(clean, sql)


@pytest.fixture
def farm(tmp_path, warehouse):
    return Farm(tmp_path)


def test_three_months_of_operation(farm, empty_warehouse):
    def monthly(day):
        return f"out/farm-months-{day}.json"

    latest = "out/latest.html"
    january = farm.drop("jan.csv", "2020-01-01", "2020-01-31")
    assert farm.run("2020-01-31").written == [monthly("2020-01-31"), latest]
    # 06:00 in Paris is 05:00 UTC.
    assert farm.run("2020-02-01 04:59").written == []
    assert farm.run("2020-02-01 05:00").written == [monthly("2020-02-01")]

    farm.touch(Path(shutil.copy(january, farm.incoming / "jan again.csv")), "2020-02-03")
    duplicate = farm.run("2020-02-03")
    assert (duplicate.loaded, duplicate.written, duplicate.problems) == ([], [], [])

    # February is caught half-copied, beside a file that is no table.
    farm.drop("feb.csv", "2020-02-01", "2020-02-28", count=20)
    (farm.incoming / "mar.csv").write_text("not a table")
    half = farm.run("2020-02-28")
    assert (half.loaded, half.written) == (["incoming/feb.csv"], [latest])
    assert [problem.partition(":")[0] for problem in half.problems] == ["incoming/mar.csv"]

    farm.drop("feb.csv", "2020-02-01", "2020-02-29")
    farm.drop("feb corrected.csv", "2020-02-02", "2020-02-29 12:00", speed=8, count=24)
    before = rows(farm.warehouse, "from records order by all")
    killed = subprocess.run(
        [sys.executable, "-c", KILLED, farm.file], env=os.environ | {"PYTHONPATH": str(PACKAGE.parent)}, check=False
    )
    assert killed.returncode == 9
    assert rows(farm.warehouse, "from records order by all") == before

    # Nothing ran on 1 March or 1 April. Meanwhile January was corrected in place, so only its duplicate has its last
    # hours, and an old export of February came late: the files that are newer than it must still win.
    farm.drop("jan.csv", "2020-01-01", "2020-03-05", speed=7, count=40)
    farm.drop("late.csv", "2020-01-31", "2020-02-10", speed=5)
    farm.drop("mar.csv", "2020-03-01", "2020-04-01")
    caught_up = farm.run("2020-04-10")
    assert (caught_up.written, caught_up.problems) == ([monthly("2020-04-10"), latest], [])
    assert farm.run("2020-04-11").written == []

    assert rows(
        farm.warehouse,
        "select ts::date::varchar, floor(min(speed_ms)), floor(max(speed_ms)), count(*) from records "
        "group by 1 order by 1",
    ) == [
        ("2020-01-01", 7, 7, 24),
        ("2020-01-02", 6, 7, 24),
        ("2020-01-31", 5, 5, 24),
        ("2020-02-01", 6, 6, 24),
        ("2020-02-02", 8, 8, 24),
        ("2020-03-01", 6, 6, 24),
        ("2020-03-02", 6, 6, 24),
    ]
    farm.assert_clean(empty_warehouse)
    assert rows(farm.warehouse, "select count(*), count(finished_at), sum(len(problems)) from passes") == [(8, 7, 1)]
    assert sorted(path.name for path in (farm.folder / "out").iterdir()) == [
        *(Path(monthly(day)).name for day in ("2020-01-31", "2020-02-01", "2020-04-10")),
        "index.html",
        "latest.html",
    ]


def test_an_idle_pass_reads_no_file_and_writes_no_report_and_still_fails_on_a_broken_file(farm, cli, monkeypatch):
    farm.drop("jan.csv", "2020-01-01", "2020-01-31")
    (farm.incoming / "broken.csv").write_text("not a table")
    assert "incoming/broken.csv" in cli.refused("run", farm.file)
    written = {path: path.stat().st_mtime_ns for path in (farm.folder / "out").glob("[!i]*")}

    # Native readers open files unseen by Python, but only a load calls them.
    monkeypatch.setattr("windetl.operation.execution.load_files", lambda *a, **k: pytest.fail("a file was loaded"))
    paths = []
    opened.append(paths)
    try:
        message = cli.refused("run", farm.file)
    finally:
        opened.clear()
    assert str(farm.file) in paths
    assert [path for path in paths if str(farm.incoming) in path] == []
    assert "incoming/broken.csv" in message
    assert {path: path.stat().st_mtime_ns for path in (farm.folder / "out").glob("[!i]*")} == written

    (farm.incoming / "broken.csv").unlink()
    cli.ok("run", farm.file)


def test_order_follows_modification_times(farm, empty_warehouse, monkeypatch):
    original = farm.drop("feb.csv", "2020-02-01", "2020-03-01")
    farm.drop("fix.csv", "2020-02-02", "2020-03-02", speed=8, count=24)
    apart = farm.drop("apr.csv", "2020-04-01", "2020-05-01")
    refreshed = []
    refresh = Session.recompute
    monkeypatch.setattr(Session, "recompute", lambda self, *given: refreshed.append(refresh(self, *given)))
    farm.run()
    assert len(refreshed) == 1

    farm.touch(apart, "2020-01-01")
    touched = farm.run()
    assert (touched.loaded, touched.written) == ([], [])

    farm.drop("late.csv", "2020-01-31", "2020-02-15", speed=5)
    assert farm.run().loaded == ["incoming/late.csv", "incoming/feb.csv", "incoming/fix.csv"]
    farm.assert_clean(empty_warehouse)

    farm.touch(original, "2020-06-01")
    assert farm.run().loaded == ["incoming/feb.csv"]
    farm.assert_clean(empty_warehouse)


def test_files_that_break_or_vanish(farm, empty_warehouse):
    def count():
        return value(farm.warehouse, "select count(*) from records")

    january = farm.drop("jan.csv", "2020-01-01", "2020-02-01")
    february = farm.drop("feb.csv", "2020-02-01", "2020-03-01")
    farm.run()
    february.write_text("")
    assert (len(farm.run().problems), count()) == (1, 96)

    february.unlink()
    assert farm.run().unloaded == ["incoming/feb.csv"]
    farm.assert_clean(empty_warehouse)

    january.unlink()
    [problem] = farm.run().problems
    assert "keep_removed" in problem
    farm.edit("rated_kw", "keep_removed = true\nrated_kw")
    farm.drop("mar.csv", "2020-03-01", "2020-04-01")
    assert (farm.run().problems, count()) == ([], 96)


def test_edits_of_the_project_reach_the_warehouse_and_its_reports(farm):
    farm.drop("jan.csv", "2020-01-01", "2020-02-01")
    farm.run()
    farm.edit("[[load]]", "[site.farm]\nhub_height_m = 90\n[[load]]")
    assert farm.run().written == ["out/latest.html"]
    assert value(farm.warehouse, "select hub_height_m from sites") == 90

    farm.edit("hub_height_m = 90", "")
    farm.edit("rated_kw = 2000", 'rated_kw = 2000\ntz = "Etc/GMT-1"')
    assert farm.run().loaded == ["incoming/jan.csv"]
    assert value(farm.warehouse, "select hub_height_m from sites") is None
    assert rows(farm.warehouse, "select count(*), min(ts) from records") == [(48, datetime(2019, 12, 31, 23))]

    farm.warehouse.sql("update readings set power_kw = 0", write=True)
    assert farm.run().written == ["out/latest.html"]


def test_a_failed_report_stops_no_other_and_is_written_once_it_can_be(farm):
    farm.edit("[[report]]", '[[report]]\nkind = "validation"\nsite = "farm"\noutput = "out/v.html"\n[[report]]')
    farm.drop("jan.csv", "2020-01-01", "2020-02-01")
    (farm.folder / "out" / "latest.html").mkdir(parents=True)
    first = farm.run()
    assert first.written == ["out/farm-months-2020-06-15.json"]
    assert "no reanalysis" in first.problems[0]
    assert "latest.html: cannot be written" in first.problems[1]

    (farm.folder / "out" / "latest.html").rmdir()
    second = farm.run()
    assert (second.written, second.problems) == (["out/latest.html"], first.problems[:1])
    page = (farm.folder / "out" / "index.html").read_text()
    assert "no reanalysis" in page
    assert 'href="farm-months-2020-06-15.json"' in page


def test_the_index_shows_stale_data(farm):
    farm.drop("jan.csv", "2020-01-01", "2020-02-01")
    index = farm.folder / "out" / "index.html"
    farm.run("2020-02-16")
    assert "has stale data" not in index.read_text()
    farm.run("2020-02-17")
    assert "farm has stale data: T1" in index.read_text()


def test_two_passes_cannot_collide(farm, cli, monkeypatch):
    monkeypatch.setenv("WINDETL_LOCK_WAIT_S", "0")
    with filelock.FileLock(farm.folder / ".test.duckdb.lock"):
        assert "another pass is still running" in cli.refused("run", farm.file)
    assert value(farm.warehouse, "select count(*) from passes") == 0


def test_a_moved_project_has_nothing_to_do(farm, tmp_path_factory):
    farm.drop("jan.csv", "2020-01-01", "2020-02-01")
    farm.run()
    moved = shutil.copytree(farm.folder, tmp_path_factory.mktemp("moved") / "wind [2020]")
    outcome = run_pass(read_project(moved / "farm.toml"), now=at("2020-06-15"))
    assert (outcome.loaded, outcome.unloaded, outcome.written, outcome.problems) == ([], [], [], [])


@pytest.mark.skipif(os.name == "nt", reason="Windows ends a process without a signal")
def test_schedule_holds_no_lock_between_passes_and_stops_on_a_signal(farm):
    farm.drop("jan.csv", "2020-01-01", "2020-02-01")
    with subprocess.Popen(
        [sys.executable, "-m", "windetl", "schedule", farm.file],
        env=os.environ | {"PYTHONPATH": str(PACKAGE.parent)},
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            assert "1 loaded" in next(line for line in process.stderr if line.startswith("Pass 1"))
            assert farm.run().loaded == []
        finally:
            process.terminate()
        assert process.stderr.read() == "Stopped.\n"
    assert process.returncode == 0


def test_grid_components_in_separate_files_wait_for_each_other(farm):
    def drop(name, component, speed):
        write_grid(farm.incoming / name, range(24), [50, 51], [0, 1], **{component: np.full((24, 2, 2), speed)})

    def speeds():
        return rows(farm.warehouse, "select speed_ms, count(*) from records group by all")

    farm.file.write_text(
        'warehouse = "test.duckdb"\n[[load]]\nkind = "reanalysis"\nfiles = "incoming"\ndataset = "era5"'
    )
    drop("u.nc", "u100", 3)
    [problem] = farm.run().problems
    assert problem.startswith("incoming/u.nc: ")
    drop("v.nc", "v100", 4)
    assert (sorted(farm.run().loaded), speeds()) == (["incoming/u.nc", "incoming/v.nc"], [(5, 96)])
    drop("v.nc", "v100", 0)
    assert (farm.run().problems, speeds()) == ([], [(3, 96)])

    (farm.incoming / "v.nc").write_bytes((farm.incoming / "v.nc").read_bytes()[:200])
    [problem] = farm.run().problems
    assert (problem.partition(":")[0], speeds()) == ("incoming/v.nc", [(3, 96)])
    (farm.incoming / "v.nc").unlink()
    assert (farm.run().unloaded, speeds()) == (["incoming/v.nc"], [])


def test_ctrl_c_during_a_load_is_not_held_against_the_file(farm, cli, monkeypatch):
    def interrupted(*arguments, **keywords):
        raise RuntimeError("Query interrupted")

    farm.drop("jan.csv", "2020-01-01", "2020-02-01")
    with monkeypatch.context() as patch:
        patch.setattr("windetl.operation.execution.load_files", interrupted)
        assert cli.run("run", farm.file).code == 130
    assert farm.run().loaded == ["incoming/jan.csv"]


def test_a_pass_names_keys_where_a_command_names_flags(inbox):
    inbox.drop("a.csv", 1)
    told = []
    inbox.run(tell=told.append)
    assert "the stamps are in UTC (the key tz)" in told[0]
    assert "--" not in told[0]
