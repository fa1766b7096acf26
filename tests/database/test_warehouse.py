"""Opening, upgrading and refusing warehouse files, and the commands that show them."""

import json
import subprocess
import sys

import duckdb
import pytest

from support import Cli, rows, stamps, value, write_csv


def change(warehouse, sql):
    with duckdb.connect(warehouse.path) as plain:
        plain.execute(sql)


@pytest.fixture
def loaded(cli, tmp_path):
    path = write_csv(tmp_path / "T1.csv", time=stamps(3), wind_speed=[5.5, 6, 7], power=[0, 300, 400])
    cli.ok("load", "scada", path, "--site", "it's $site", "--rated-kw", 2000)
    return "it's $site"


def test_a_newer_format_is_refused_untouched(cli, warehouse):
    change(warehouse, "update warehouse_format set format_version = 999, written_by = '9.9'")
    before = warehouse.path.read_bytes()
    for command in (["status"], ["site", "s", "--set", "lat=1"]):
        assert "written by windetl 9.9 in format 999" in cli.refused(*command)
    assert warehouse.path.read_bytes() == before


def test_other_files_are_not_warehouses(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("a,b\n1,2\n" * 5000)
    with duckdb.connect(tmp_path / "b.duckdb") as other:
        other.execute("create table t as select 1")
    for name, words in (("a.csv", "not a valid DuckDB"), ("b.duckdb", "not a windetl"), ("c.duckdb", "no warehouse")):
        assert words in Cli(tmp_path / name, capsys).refused("status")
    assert not (tmp_path / "c.duckdb").exists()


def test_the_holder_of_the_lock_is_named(cli, warehouse, monkeypatch):
    monkeypatch.setenv("WINDETL_LOCK_WAIT_S", "0.2")
    script = "import duckdb, sys; c = duckdb.connect(sys.argv[1]); print(flush=True); sys.stdin.read()"
    with subprocess.Popen(
        [sys.executable, "-c", script, warehouse.path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        holder.stdout.readline()
        assert f"PID {holder.pid}" in cli.refused("status")


def test_sql_is_read_only_unless_told(cli, warehouse):
    assert "--write" in cli.refused("sql", "create table t as select 1 as a")
    cli.ok("sql", "create table t as select 1 as a", "--write")
    assert cli.ok("sql", "from t", "--format", "csv").out == "a\n1\n"
    assert "nosuch" in cli.refused("sql", "select nosuch from t")


def test_sql_gives_strict_json(cli):
    out = cli.ok("sql", "select 1.5 as a, 'nan'::double as b, date '2020-01-02' as c", "--format", "json").out
    assert json.loads(out) == [{"a": 1.5, "b": None, "c": "2020-01-02"}]


def test_a_user_s_stored_view_can_call_the_fits(cli, warehouse):
    cli.ok("sql", "create view mine as select fit_weibull([1.0]).reason as why", "--write")
    assert "fewer than" in value(warehouse, "from mine")


def test_a_setting_changes_the_flags_and_can_be_reset(cli, warehouse, loaded):
    stops = "select count(*) from records where flags like '%no_power%'"
    assert value(warehouse, stops) == 1
    assert "good_wind_ms" in cli.ok("site", loaded, "--set", "good_wind_ms=6").out
    assert value(warehouse, stops) == 0
    cli.ok("site", loaded, "--set", "good_wind_ms=")
    assert value(warehouse, stops) == 1


@pytest.mark.parametrize(
    ("assignment", "words"),
    [
        ("hub_heigth_m=80", "Did you mean hub_height_m?"),
        ("lat=91", "from -90 to 90"),
        ("lat=nan", "number"),
        ("lat", "KEY=VALUE"),
    ],
)
def test_a_bad_setting_is_refused(cli, warehouse, assignment, words):
    assert words in cli.refused("site", "s", "--set", "lon=3", "--set", assignment)
    assert rows(warehouse, "from sites") == []


def test_status_says_what_is_missing(cli, loaded):
    out = cli.ok("status").out
    assert f"{loaded}/T1" in out
    assert "10 min" in out
    assert "it has no reanalysis" in out


def test_an_unknown_site_or_report_is_refused(cli, loaded, tmp_path):
    out = tmp_path / "r.html"
    assert f"It holds: {loaded}." in cli.refused("report", "validation", "--site", "other", "-o", out)
    assert f"It holds: {loaded}." in cli.refused("site", "other")
    assert "validation" in cli.refused("report", "nonsense", "--site", loaded, "-o", out)
    assert "--site NAME" in cli.refused("report", "validation", "-o", out)
    assert not out.exists()
