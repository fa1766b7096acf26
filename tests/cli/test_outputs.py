"""What no output may replace, the formats of `sql -o`, and what Linux can show of Windows."""

import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import polars as pl
import pytest

from inbox import LOAD, scada
from support import stamps, write_csv
from windetl.resources import PACKAGE

QUERY = "select '=1+1' as turbine, -2.5 as speed, 'Süd' as site"


def test_no_command_replaces_a_warehouse_an_input_or_a_foreign_index(inbox, cli, empty_warehouse, monkeypatch):
    monkeypatch.chdir(inbox.folder)
    inbox.drop("broken.json", 1).write_text("[")
    inbox.run()
    loaded = write_csv(Path("mast.csv"), time=stamps(72), Spd40m=[4, 5, 9] * 24, Dir38m=range(72))
    inbox.warehouse.load("mast", loaded, site="hill")
    shutil.copy(loaded, "moved.txt")
    loaded.write_text("a later version")
    shutil.copy(empty_warehouse, "other.json")
    Path("site").mkdir()
    Path("site/index.html").write_text("mine")
    result = inbox.warehouse.compute("quality", site="hill")
    monkeypatch.setattr("windetl.api.Warehouse.compute", lambda *arguments, **subject: result)
    tab, sql, report = ["tab", "hill/Spd40m"], ["sql", "select 1"], ["report", "quality", "--site", "hill"]
    for name, reason, commands in [
        ("test.duckdb", "is the warehouse itself", [tab]),
        ("test.duckdb.wal", "is the warehouse itself", [tab]),
        ("other.json", "is a DuckDB database", [tab, sql, report]),
        ("mast.csv", "is the file of load", [tab, sql]),
        ("moved.txt", "is the file of load", [sql]),
        ("in/broken.json", "is among the files of the project p.toml", [tab, sql, report]),
        ("p.toml", "is among the files of the project p.toml", [tab]),
        ("site/index.html", "was not written by windetl", [report]),
    ]:
        before = Path(name).stat().st_ino
        for command in commands:
            assert reason in cli.refused(*command, "-o", name)
        assert Path(name).stat().st_ino == before


def test_a_pass_replaces_no_input_or_foreign_index_and_does_not_load_its_own_outputs(inbox):
    source = inbox.folder / "in" / "farm.xlsx"
    pl.read_csv(scada(inbox.folder / "1.csv", 1)).write_excel(source)
    before = source.read_bytes()
    (inbox.folder / "index.html").write_text("mine")
    report = inbox.folder / "custom" / "reports" / "n"
    report.mkdir(parents=True)
    (report / "report.toml").write_text('title = "N"\nscope = "site"')
    (report / "n.sql").write_text("select count(*) as n from records")
    outputs = '[[report]]\nkind = "n"\nsite = "farm"\noutput = ["in/{site}.xlsx", "in/n.json"]'
    inbox.say(f'custom = "custom"\nindex = "index.html"\n{LOAD}{outputs}')
    for day in (2, 3):
        inbox.drop(f"{day}.csv", day)
        outcome = inbox.run()
        assert outcome.written == ["in/n.json"]
        assert ["is the file of load 1" in outcome.problems[0], "key index" in outcome.problems[1]] == [True, True]
        assert len(outcome.problems) == 2
    assert (source.read_bytes(), (inbox.folder / "index.html").read_text()) == (before, "mine")


def test_sql_writes_the_format_of_the_suffix_or_refuses_it(cli, quick, tmp_path):
    cli.ok("sql", QUERY, "-o", tmp_path / "a.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "a.xlsx").active[2]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), (-2.5, "n"), ("Süd", "s")]
    cli.ok("sql", QUERY, "-o", tmp_path / "a.csv", "--for-excel")
    assert (tmp_path / "a.csv").read_bytes() == "\ufeffturbine,speed,site\n'=1+1,-2.5,Süd\n".encode()
    cli.ok("sql", QUERY, "-o", tmp_path / "a.dat", "--format", "csv")
    assert list(csv.reader((tmp_path / "a.dat").read_text(encoding="utf-8").splitlines()))[1][0] == "=1+1"
    for name, options in [("b.dat", []), ("b.xls", ["--format", "csv"]), ("b.xlsx", ["--format", "csv"])]:
        assert "suffix" in cli.refused("sql", QUERY, "-o", tmp_path / name, *options)
        assert not (tmp_path / name).exists()


def test_text_is_utf8_whatever_the_console(warehouse):
    done = subprocess.run(
        [sys.executable, "-m", "windetl", "--db", warehouse.path, "sql", "--format", "json"],
        input="select 'Ł − ü' as text".encode(),
        env=os.environ | {"PYTHONPATH": str(PACKAGE.parent), "PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert json.loads(done.stdout.decode("utf-8")) == [{"text": "Ł − ü"}], done.stderr


def test_globs_are_left_to_windetl(monkeypatch):
    """Typer expands them only where `os.name` is nt, which cannot be feigned."""
    from windetl.cli import main

    given = {}
    monkeypatch.setattr("typer.core.TyperGroup.main", lambda self, *arguments, **options: given.update(options))
    main.main([])
    assert given["windows_expand_args"] is False


def test_a_file_that_excel_holds_is_explained_and_left_whole(cli, quick, tmp_path, monkeypatch):
    def denied(*arguments):
        raise PermissionError(13, "Access is denied")

    (tmp_path / "out").mkdir()
    (path := tmp_path / "out" / "a.xlsx").write_text("old")
    monkeypatch.setattr(Path, "replace", denied)
    assert "a.xlsx: cannot be written: Access is denied. If Excel" in cli.refused("sql", QUERY, "-o", path)
    assert [(file, file.read_text()) for file in path.parent.iterdir()] == [(path, "old")]


def test_the_windows_task_opens_no_window_and_keeps_a_log(inbox, cli, monkeypatch):
    monkeypatch.setattr(sys, "executable", r"C:\Python\python.exe")
    task = cli.ok("schedule", inbox.file, "--print", "windows").out
    log = inbox.file.with_suffix(".log")
    assert r"-Execute 'C:\Python\pythonw.exe'" in task
    assert f"--log {log}" in task
    cli.ok("run", inbox.file, "--log", log)
    inbox.say("[[load")
    cli.refused("run", inbox.file, "--log", log)
    first, second = log.read_text(encoding="utf-8").splitlines()
    assert (first[:6], "is not valid TOML" in second) == ("Pass 1", True)


def test_what_a_killed_export_left_is_swept_up(cli, tmp_path):
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        pass
    folder = tmp_path / "out"
    (folder / f".export.{ended.pid}.part").mkdir(parents=True)
    running = f".e.{os.getppid()}.part.duckdb"
    for name in (f".e.{ended.pid}.part.duckdb", f".e.{ended.pid}.part.duckdb.wal"):
        (folder / name).touch()
    for path in folder.iterdir():
        os.utime(path, (0, 0))
    (folder / running).touch()
    cli.ok("export", folder, "--only", "sites")
    assert "1 table, 0 rows" in cli.ok("export", folder / "e.duckdb", "--only", "sites").err
    assert {path.name for path in folder.iterdir()} == {running, "e.duckdb", "sites.parquet", "export_contents.parquet"}


def test_an_export_that_is_open_elsewhere_is_not_called_foreign(warehouse, cli, tmp_path):
    warehouse.export(tmp_path / "e.duckdb", only="sites")
    hold = "import duckdb, sys; c = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", hold, tmp_path / "e.duckdb"], stdin=-1, stdout=-1) as holder:
        holder.stdout.readline()
        assert "is open in another program" in cli.refused("export", tmp_path / "e.duckdb", "--only", "sites")
        holder.communicate(b"\n")


@pytest.mark.parametrize(("name", "text"), [("WINDETL_LOCK_WAIT_S", "1m"), ("WINDETL_MEMORY_LIMIT", "8")])
def test_a_bad_variable_is_named(cli, monkeypatch, name, text):
    monkeypatch.setenv(name, text)
    assert f"{name} must be" in cli.refused("sql", "select 1")
