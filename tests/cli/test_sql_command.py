"""`windetl sql`, its prompt, and the Python API."""

import csv
import io
import json
import os
import subprocess
import sys
from datetime import datetime, timedelta

import polars as pl
import pytest
from prompt_toolkit.application import create_app_session
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput

import windetl
from support import stamps, write_csv
from windetl.cli.prompt import run_prompt
from windetl.resources import PACKAGE


def test_every_type_prints_in_every_format(cli):
    query = "from test_all_types()"
    assert len(cli.ok("sql", query).out.splitlines()) == 2 + 3
    assert len(json.loads(cli.ok("sql", query, "--format", "json").out, parse_constant=pytest.fail)) == 3
    assert len(list(csv.reader(io.StringIO(cli.ok("sql", query, "--format", "csv").out.replace("\0", ""))))) == 1 + 3


def test_zones_and_months_are_not_lost(cli):
    query = "select timestamptz '2020-06-01 12:00+02' as t, [t] as times, interval 1 month as span"
    assert json.loads(cli.ok("sql", query, "--format", "json").out) == [
        {"t": "2020-06-01T10:00:00+00:00", "times": ["2020-06-01 10:00:00+00"], "span": "1 month"}
    ]


@pytest.mark.parametrize(
    "query",
    [
        "insert into stored_sites values ('x')",
        "select 1; drop table loads",
        "copy (select 1) to '{db}' (format csv)",
        "explain analyze copy (select 1) to '{db}.wal' (format csv)",
        "attach '{db}' as again (read_write)",
    ],
)
def test_the_warehouse_cannot_change_without_write(cli, query):
    before = cli.db.read_bytes()
    message = cli.refused("sql", query.format(db=cli.db))
    assert "--write" in message or "is the warehouse itself" in message
    assert cli.db.read_bytes() == before


def test_sql_comes_from_a_file_or_stdin_and_goes_to_a_file(cli, tmp_path, monkeypatch):
    (tmp_path / "query.sql").write_text("\ufeff-- A comment.\nselect 6 * 7 as answer;", encoding="utf-8")
    cli.ok("sql", "--file", tmp_path / "query.sql", "-o", tmp_path / "answer.parquet")
    assert pl.read_parquet(tmp_path / "answer.parquet").rows() == [(42,)]
    monkeypatch.setattr(sys, "stdin", io.StringIO("select 1 as one"))
    assert cli.ok("sql", "--format", "csv").out == "one\n1\n"
    assert "cannot be read" in cli.refused("sql", "--file", tmp_path / "absent.sql")


def test_relations_and_functions_are_listed_with_descriptions(cli):
    listed = {row["name"]: row for row in json.loads(cli.ok("sql", "--list", "--format", "json").out)}
    assert [listed[name]["kind"] for name in ("loads", "weibull_fit", "distance_km(lat1, lon1, lat2, lon2)")] == [
        "table",
        "view",
        "function",
    ]
    assert any(name.startswith("fit_weibull(") for name in listed)
    assert all(row["description"] for row in listed.values())
    assert "scale_ms" in cli.ok("sql", "--describe", "weibull_fit").out
    assert "Did you mean monthly?" in cli.refused("sql", "--describe", "monthy")


def test_the_prompt_survives_an_error_and_recalls_an_earlier_session(warehouse, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("typer.get_app_dir", lambda name: tmp_path / name)
    for keys in ("selec 1;\rselect 'é;\r' as text;\rselect 6 * 7 as answer; -- ok\r\x04", ".quit\r"):
        with create_pipe_input() as pipe, create_app_session(pipe, DummyOutput()):
            pipe.send_text(keys)
            run_prompt(warehouse, "csv", write=False)
    printed = capsys.readouterr()
    assert printed.out == 'text\n"é;\n"\nanswer\n42\n'
    assert "syntax error" in printed.err
    assert "+select 6 * 7 as answer; -- ok" in (tmp_path / "windetl" / "sql_history").read_text(encoding="utf-8")


def test_the_api_loads_and_returns_frames(warehouse, tmp_path):
    handle = windetl.open(warehouse.path)
    file = write_csv(tmp_path / "t.csv", time=stamps(3), WS=[4, 5, 9], power_kw=[100, 200, 900])
    handle.load("scada", file, site="a", turbine="T1", map={"speed": "WS"})
    query = "select avg(speed_ms) as mean from records where series = ?"
    assert handle.sql(query, ["a/T1"]).to_dicts() == handle.arrow(query, ["a/T1"]).to_pylist() == [{"mean": 6}]
    with pytest.raises(windetl.WindetlError, match="Did you mean rated_kw"):
        handle.load("scada", file, site="a", rated_kwh=1)


@pytest.mark.parametrize("dry_run", [False, True])
def test_a_first_load_that_stores_nothing_leaves_no_file(tmp_path, dry_run):
    file = write_csv(tmp_path / "t.csv", time=stamps(3), wind_speed=[4, 5, 9], power_kw=[100, 200, 900])
    handle = windetl.open(tmp_path / "new" / "deeper" / "w.duckdb")
    if dry_run:
        assert handle.load("scada", file, site="a", turbine="T1", dry_run=True)[0].rows_stored == 3
    else:
        with pytest.raises(windetl.WindetlError, match="no such file"):
            handle.load("scada", tmp_path / "absent.csv", site="a")
    assert list(tmp_path.iterdir()) == [file]


def test_importing_and_plain_queries_stay_light(warehouse):
    script = """
import sys, windetl
assert "duckdb" not in sys.modules
from windetl.cli.main import main
try:
    main(["--db", sys.argv[1], "sql", "select count(*) from monthly"])
except SystemExit:
    print({"polars", "pyarrow", "scipy", "matplotlib", "jinja2", "prompt_toolkit", "cronsim"} & set(sys.modules))
"""
    environment = os.environ | {"PYTHONPATH": str(PACKAGE.parent)}
    printed = subprocess.check_output([sys.executable, "-c", script, warehouse.path], env=environment, text=True)
    assert printed.splitlines()[-1] == "set()"


def test_any_result_becomes_a_frame(warehouse, quick):
    frame = warehouse.sql("select sum(i) as n, 2 as n, interval 25 hour as t, interval 1 month as m from range(4) r(i)")
    assert frame.to_dicts() == [{"n": 6, "n_1": 2, "t": timedelta(hours=25), "m": "1 month"}]
    assert frame.schema["n"] == pl.Int64
    assert warehouse.sql("from test_all_types()").height == 3
    assert warehouse.sql("select interval 1 day as t where false").schema == {"t": pl.Duration("us")}


def test_frames_are_loaded_and_queried(warehouse, quick):
    frame = pl.DataFrame({"time": stamps(3), "turbine": "T1", "wind_speed": [4.0, 5, 9], "power_kw": [100, 200, 900]})
    for site, given in enumerate([frame, frame.lazy(), frame.to_arrow()]):
        [summary] = warehouse.load("scada", given, site=f"s{site}", tz="Etc/GMT-1")
        assert (summary.rows_stored, summary.first_ts) == (3, datetime(2019, 12, 31, 23))
    assert not warehouse.load("scada", frame, site="s0", tz="Etc/GMT-1")[0].is_new
    query = "select file, sum(wind_speed) from loads, mine group by 1"
    assert warehouse.sql(query, frames={"mine": frame}).rows() == [("(frame)", 54)]
    with pytest.raises(windetl.WindetlError, match=r"^\(frame\): "):
        warehouse.load("scada", frame.drop("time"), site="s0")


def test_a_wrong_argument_raises_the_one_error(warehouse, quick, tmp_path):
    assert isinstance(warehouse, windetl.Warehouse)
    for call in (
        lambda: warehouse.load("scada", tmp_path.glob("*.csv"), site="a"),
        lambda: warehouse.load("scada", 5, site="a"),
        lambda: warehouse.load("scada", "a.csv", site=5),
        lambda: warehouse.unload("1"),
        lambda: warehouse.sql("from mine", frames={"mine": 5}),
    ):
        with pytest.raises(windetl.WindetlError):
            call()
    assert warehouse.sql("from sites").is_empty()
