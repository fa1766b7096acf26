"""What a pass does with files that roll, vanish or change their options, and what it then says."""

import lzma
import os
import shutil
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import duckdb
import numpy as np
import pytest

from grid_files import write_grid
from inbox import KEEP, LOAD, Inbox, days, scada
from support import RELEASED, rows, stamps, value, write_csv
from windetl import WindetlError
from windetl.api import Warehouse
from windetl.loading.ledger import Ledger, LoadedFile
from windetl.loading.request import LoadRequest
from windetl.loading.sources import Source
from windetl.operation.inbox import Arrival, Listing, Version
from windetl.operation.plan import Group, plan_group
from windetl.operation.project import LoadEntry

LOST_FIRST = "farm/T1 lost 24 readings, from 2020-01-01 00:00 to 2020-01-01 23:00 UTC."


def test_a_rolling_export_keeps_its_history_and_what_was_loaded_by_hand(inbox):
    inbox.say(LOAD + KEEP)
    for day in (1, 2):
        inbox.warehouse.load("scada", inbox.drop("export.csv", day), site="farm", rated_kw=2000)
    inbox.drop("export.csv", 3, days=2, turbines=["T1", "WRONG"])
    assert (inbox.run().lost, inbox.days()) == ([], {1: 6, 2: 6, 3: 6, 4: 6})
    inbox.drop("export.csv", 4, days=2, speed=8)
    assert inbox.run().lost == ["farm/WRONG lost 24 readings, from 2020-01-04 00:00 to 2020-01-04 23:00 UTC."]
    assert (inbox.days(), inbox.days("farm/WRONG")) == ({1: 6, 2: 6, 3: 6, 4: 8, 5: 8}, {3: 6})

    inbox.warehouse.unload(4)
    inbox.warehouse.restore(3)
    assert (inbox.days(), inbox.days("farm/WRONG")) == ({1: 6, 2: 6, 3: 6, 4: 6}, {3: 6, 4: 6})


def test_without_keep_removed_a_loss_is_told_everywhere_and_can_be_undone(inbox, cli):
    inbox.drop("export.csv", 1)
    inbox.run()
    inbox.drop("export.csv", 2)
    plan = cli.ok("run", inbox.file, "--dry-run").out
    assert (plan.splitlines()[2].split()[:2], inbox.days()) == (["replace", "in/export.csv"], {1: 6})
    said = cli.ok("run", inbox.file).err
    assert LOST_FIRST in said
    assert "1 loaded, 1 unloaded" in said
    assert rows(inbox.warehouse, "select lost from passes order by pass_id") == [([],), ([LOST_FIRST],)]
    inbox.run()
    assert f"{LOST_FIRST} windetl --db test.duckdb restore 1 brings" in inbox.index()

    cli.ok("restore", 1)
    assert (inbox.run().unloaded, inbox.days()) == ([], {1: 6, 2: 6})
    assert LOST_FIRST not in inbox.index()


def test_the_index_stops_warning_once_a_half_copied_file_is_whole(inbox):
    for length, is_warned in ((2, False), (1, True), (2, False)):
        inbox.drop("export.csv", 1, days=length)
        inbox.run()
        assert ("lost 24 readings" in inbox.index()) == is_warned


def test_a_file_is_read_again_when_its_description_changes_but_not_while_that_is_broken():
    entry = LoadEntry("[[load]] 1", ("in",), LoadRequest("mast", "hill"), keep_removed=False)
    old, new, table = (
        Version(name, "in", sha256, "{}", datetime(2020, 1, 1))
        for name, sha256 in (("a.json", "old"), ("a.json", "new"), ("b.csv", "table"))
    )
    ledger = Ledger(LoadedFile(i, v.name, v.sha256, {}, v.modified_at) for i, v in enumerate([old, table], 1))
    arrivals = [Arrival(entry, Source(Path(v.name), 1, v.modified_at), v.name, v) for v in (table, new)]
    group = Group(entry.request, ledger, [old, table], [Listing(entry, "in", (*arrivals,))], keep_removed=False)

    def steps(*failed):
        return [(step.action, step.version, step.whole) for step in plan_group(group, failed).steps]

    assert steps() == [("replace", new, {1}), ("replace", table, {2})]
    assert steps(new.key) == [("keep", table, set()), ("keep", old, set())]


def test_a_new_site_gets_all_once_the_kept_files_are_put_back(inbox):
    inbox.say(LOAD + KEEP)
    for day in (1, 2):
        inbox.drop("export.csv", day)
        inbox.run()
    inbox.say(LOAD.replace("farm", "north") + KEEP)
    assert len(inbox.run().problems) == 1
    inbox.drop("back.csv", 1)
    assert (inbox.run().problems, inbox.days(), inbox.days("north/T1")) == ([], {}, {1: 6, 2: 6})


def test_a_pass_reads_an_outdated_load_again_in_its_place(inbox):
    inbox.drop("1.csv", 1)
    inbox.run()
    inbox.warehouse.load("scada", scada(inbox.folder / "fix.csv", 1, speed=8), site="farm")
    inbox.warehouse.sql("update windetl_store.load_notes set reader_version = 1", write=True)
    assert (inbox.run().loaded, inbox.run().loaded, inbox.days()) == (["in/1.csv"], [], {1: 8})
    assert rows(inbox.warehouse, "select load_id from loads order by 1") == [(1,), (2,)]


def test_taking_out_keep_removed_sets_the_archived_files_aside(inbox):
    inbox.say(LOAD + KEEP)
    first = inbox.drop("1.csv", 1)
    inbox.run()
    first.unlink()
    inbox.drop("2.csv", 2)
    inbox.say(LOAD)
    assert [(row["action"], row["file"]) for row in inbox.run(dry_run=True).plan] == [
        ("load", "in/2.csv"),
        ("set aside", "in/1.csv"),
    ]
    assert (inbox.run().lost, inbox.days()) == ([LOST_FIRST], {2: 6})
    inbox.warehouse.restore(1)
    assert (inbox.run().problems, inbox.days()) == ([], {1: 6, 2: 6})


def test_a_dry_run_makes_no_file(cli, tmp_path, monkeypatch):
    (tmp_path / "new").mkdir()
    monkeypatch.chdir(tmp_path / "new")
    cli.db = Path("w.duckdb")
    cli.ok("init")
    assert Path("windetl.toml").read_text(encoding="utf-8").count("\nkeep_removed = true") == 2
    scada(Path("incoming/scada/1.csv"), 1)
    before = set(Path().rglob("*"))
    assert cli.ok("run", "--dry-run").out.splitlines()[2].split() == ["load", "incoming/scada/1.csv", "scada", "farm"]
    assert set(Path().rglob("*")) == before


@pytest.mark.parametrize("keep", ["", KEEP])
def test_nothing_is_removed_for_a_listing_that_fails_or_matches_nothing(inbox, keep, monkeypatch):
    def assert_kept(problem):
        outcome = inbox.run()
        assert (outcome.unloaded, inbox.days()) == ([], {1: 6, 2: 6})
        assert [problem in text for text in outcome.problems] == [True]

    def scandir(path, really=os.scandir):
        if Path(path).name == "old":
            raise PermissionError(13, "Permission denied")
        return really(path)

    inbox.say(LOAD + keep)
    inbox.drop("old/1.csv", 1)
    inbox.drop("2.csv", 2)
    inbox.run()
    inbox.say(LOAD.replace('"in"', '"inn"') + keep)
    assert_kept("inn: there is no such file or folder")
    inbox.say(LOAD.replace('"in"', '"in/*.cvs"') + keep)
    assert_kept("in/*.cvs matches nothing")
    inbox.say(LOAD + keep)
    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", scandir)
        assert_kept("old: cannot be read")
    (inbox.folder / "in").rename(inbox.folder / "unmounted")
    assert_kept("in: there is no such file or folder")


def test_a_project_stays_itself_when_its_file_and_folder_are_renamed(inbox):
    (inbox.folder / "a").mkdir()
    inbox.file = inbox.file.rename(inbox.folder / "a" / "p.toml")
    inbox.drop("1.csv", 1, turbines=["T1", "WRONG"])
    inbox.drop("bad.csv", 3)
    inbox.run()
    inbox.file = inbox.file.rename(inbox.folder / "a" / "north.toml")
    (inbox.folder / "a" / "in" / "bad.csv").unlink()
    assert inbox.run().unloaded == ["in/bad.csv"]
    inbox.file = (inbox.folder / "a").rename(inbox.folder / "b") / "north.toml"
    inbox.drop("1.csv", 1)
    inbox.run()
    assert rows(inbox.warehouse, "select distinct series, day(ts) from records") == [("farm/T1", 1)]
    assert rows(inbox.warehouse, "select project, count(*) from passes group by 1") == [("b/north.toml", 3)]

    # Another project, whose file is there at the same time, takes nothing over.
    inbox.file = Path(shutil.copy(inbox.file, inbox.folder / "other.toml"))
    inbox.drop("5.csv", 5)
    assert (inbox.run().unloaded, inbox.days()) == ([], {1: 6, 5: 6})


def test_kept_files_with_other_options_or_of_another_site_fail_each_pass_until_mended(inbox):
    inbox.say(LOAD + KEEP)
    first = inbox.drop("1.csv", 1)
    inbox.run()
    archived = first.rename(inbox.folder / "1.csv")
    inbox.drop("3.csv", 3)
    inbox.say(LOAD + KEEP + 'tz = "Etc/GMT+1"')
    for _ in range(2):
        [problem] = inbox.run().problems
        assert "1 kept file (in/1.csv; load 1) was read with other options" in problem
    archived.rename(first)
    assert inbox.run().problems == []
    assert value(inbox.warehouse, "select count(distinct options) from loads") == 1

    first.unlink()
    inbox.say("[site.north]\nhub_height_m = 90\n" + LOAD.replace("farm", "north") + KEEP + 'tz = "Etc/GMT+1"')
    [problem] = inbox.run().problems
    assert "was read for the site farm" in problem
    assert "windetl site farm --rename north" in problem
    assert rows(inbox.warehouse, "select distinct site from loads") == [("farm",)]
    inbox.warehouse.rename("north", site="farm")
    outcome = inbox.run()
    assert (outcome.problems, outcome.loaded, set(inbox.days("north/T1"))) == ([], [], {1, 2, 3, 4})
    assert rows(inbox.warehouse, "select site, hub_height_m from sites") == [("north", 90)]


def test_a_file_that_grows_is_set_aside_once_and_each_version_comes_back_whole(inbox):
    for length in range(1, 6):
        inbox.drop("year.csv", 1, days=length)
        assert inbox.run().lost == []
    assert value(inbox.warehouse, "select count(*) from windetl_store.set_aside_readings") == 4 * 24
    assert [row["earlier_versions"] for row in inbox.warehouse.status(findings=False).set_aside] == [3]
    inbox.warehouse.purge([1, 4])
    assert value(inbox.warehouse, "select count(*) from windetl_store.set_aside_readings") == 3 * 24
    inbox.warehouse.unload(5)
    inbox.warehouse.restore(2)
    assert inbox.days() == {1: 6, 2: 6}


def test_grids_in_two_files_roll_under_their_names(inbox):
    inbox.say('[[load]]\nkind = "reanalysis"\nfiles = "in"\ndataset = "era5"\n' + KEEP)
    for first, scale in ((0, 1), (12, 2)):
        for name, speed in (("u100", 3), ("v100", 4)):
            values = {name: np.full((24, 2, 2), scale * speed)}
            write_grid(inbox.folder / "in" / f"{name}.nc", range(first, first + 24), [50, 51], [0, 1], **values)
        outcome = inbox.run()
        assert (outcome.problems, outcome.lost) == ([], [])
    assert rows(inbox.warehouse, "select speed_ms, count(*) from records group by 1 order by 1") == [(5, 48), (10, 96)]


def test_a_new_version_without_a_period_replaces_the_old_whole(inbox):
    inbox.say('[[load]]\nkind = "assets"\nfiles = "in"\nsite = "farm"\n' + KEEP)
    for names in (["T1", "WRONG"], ["T1", "T2"]):
        write_csv(inbox.folder / "in" / "assets.csv", turbine=names, rated_kw=2000)
        assert inbox.run().problems == []
    assert rows(inbox.warehouse, "select asset from assets order by 1") == [("T1",), ("T2",)]


def test_a_new_version_with_another_step_fails_alone(inbox):
    inbox.say(LOAD + KEEP)
    path = inbox.drop("export.csv", 1)
    inbox.run()
    write_csv(path, time=stamps(20, 10, "2020-01-05"), turbine="T1", wind_speed=7, power_kw=300)
    inbox.drop("2.csv", 2)
    [problem] = inbox.run().problems
    assert (problem.partition(":")[0], inbox.days()) == ("in/export.csv", {1: 6, 2: 6})


def test_a_file_that_changes_during_the_pass_waits_for_the_next(inbox, monkeypatch):
    inbox.drop("1.csv", 1)
    with monkeypatch.context() as patch:
        patch.setattr(Source, "sha256", "other bytes")
        assert inbox.run().problems == ["in/1.csv: changed while it was being read."]
    assert inbox.run().loaded == ["in/1.csv"]


def test_a_dataset_on_a_scada_load_warns_and_does_not_double_the_farm(warehouse, cli, capsys):
    inbox = Inbox(warehouse)
    inbox.say("".join(LOAD.replace('"in"', f'"in/{name}"') + f'dataset = "{name}"\n' for name in ("old", "new")))
    inbox.drop("old/1.csv", 1)
    inbox.drop("new/1.csv", 1, speed=7)
    assert "[[load]] 2: dataset is not a key of scada loads" in cli.ok("run", inbox.file).err
    warehouse.load("scada", inbox.drop("2.csv", 2), site="farm", dataset="x", node="n", rated_kw=2000)
    assert "node is not a key of scada loads" in capsys.readouterr().err
    assert rows(warehouse, "select series, rated_kw from series order by 1") == [("farm farm", 2000), ("farm/T1", 2000)]
    assert inbox.days() == {1: 7, 2: 6}


def test_a_project_of_format_1_still_owns_its_loads_and_its_doubled_turbine_is_joined(tmp_path):
    """`format-1-project` was written by release 0.1.0, for two tables with the datasets old and new."""
    path = tmp_path / "w.duckdb"
    path.write_bytes(lzma.decompress((RELEASED / "format-1-project.duckdb.xz").read_bytes()))
    inbox = Inbox(Warehouse(path))
    inbox.say("".join(LOAD.replace('"in"', f'"in/{name}"') + f'dataset = "{name}"\n' for name in ("old", "new")))
    inbox.drop("old/1.csv", 1)
    inbox.drop("new/1.csv", 1, speed=7)
    outcome = inbox.run()
    assert (outcome.loaded, outcome.unloaded, outcome.problems) == (
        ["in/old/1.csv", "in/new/1.csv"],
        ["in/old/2.csv"],
        [],
    )
    assert days(inbox.warehouse) == {1: 7}
    assert value(inbox.warehouse, "select rated_kw from series where kind = 'farm'") == 2000


def test_exports_and_scheduled_reports_are_not_stale_in_silence(inbox):
    def names():
        return sorted(path.stem for path in (inbox.folder / "bi").iterdir())

    inbox.say(LOAD + '[[export]]\noutput = "bi"\nonly = ["monthly", "annual"]')
    inbox.drop("1.csv", 1)
    inbox.run()
    (inbox.folder / "bi" / "mine.parquet").touch()
    inbox.say(LOAD + '[[export]]\noutput = "bi"\nonly = "monthly"\nschedule = "0 6 1 * *"')
    (inbox.folder / "in" / "2.csv").write_text("time,turb")
    now = datetime(2020, 6, 15, tzinfo=UTC)
    assert (inbox.run(now=now).written, names()) == (["bi"], ["export_contents", "mine", "monthly"])
    assert "A file had failed when it was written" in inbox.index()
    assert inbox.run(now=now).written == []
    inbox.drop("2.csv", 2)
    assert inbox.run(now=now).written == ["bi"]
    inbox.drop("3.csv", 3)
    assert inbox.run(now=now).written == []
    assert "The data have changed since" in inbox.index()
    (inbox.folder / "bi" / "monthly.parquet").unlink()
    assert (inbox.run(now=now).written, names()) == (["bi"], ["export_contents", "mine", "monthly"])


@pytest.mark.parametrize("read_only", [True, False])
def test_the_index_and_the_log_show_a_pass_that_could_not_begin(warehouse, read_only, monkeypatch):
    monkeypatch.setattr("windetl.operation.index._judge", lambda *arguments: {"months": [], "findings": []})
    monkeypatch.setenv("WINDETL_LOCK_WAIT_S", "0")
    inbox = Inbox(warehouse)
    inbox.say('[[export]]\noutput = "{date}.duckdb"\nonly = "sites"')
    inbox.run(now=datetime(2020, 6, 1, tzinfo=UTC))
    hold = f"import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only={read_only}); print(flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", hold, warehouse.path], stdin=-1, stdout=-1) as holder:
        holder.stdout.readline()
        with pytest.raises(WindetlError, match="is in use"):
            inbox.run(now=datetime(2020, 6, 2, tzinfo=UTC))
        holder.communicate(b"\n")
    page = inbox.index()
    assert "Last checked 2020-06-02 00:00" in page
    assert "The pass could not begin" in page
    assert "Nothing." not in page
    assert "2020-06-01.duckdb" in page

    inbox.run(now=datetime(2020, 6, 3, tzinfo=UTC))
    assert "The pass could not begin" in inbox.index().partition("Earlier passes that failed")[2]
    with duckdb.connect(warehouse.path) as plain:
        logged = plain.execute("select day(started_at), len(problems) from passes order by pass_id").fetchall()
    assert logged == [(1, 0), (2, 1), (3, 0)]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has such names")
def test_a_name_that_is_not_utf8_is_one_failed_file(inbox, cli):
    inbox.drop("1.csv", 1)
    path = inbox.drop(os.fsdecode(b"f\xe9vrier.csv"), 2)
    outcome = inbox.run()
    assert (outcome.loaded, outcome.problems) == (
        ["in/1.csv"],
        [r"in/f\udce9vrier.csv: its name is not UTF-8 text. Rename it."],
    )
    assert value(inbox.warehouse, "select count(finished_at) from passes") == 1
    assert "is not UTF-8" in cli.refused("load", "scada", path, "--site", "farm")
