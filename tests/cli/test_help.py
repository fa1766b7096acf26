"""The help, shell completion, and the options that may stand on either side of a command."""

import re

import pytest
import typer

from support import stamps, write_csv
from windetl.cli.main import app, main

pytestmark = pytest.mark.fast

ROOT = typer.main.get_command(app)
COMMANDS = [(), *((name,) for name in ROOT.commands), *(("load", name) for name in ROOT.commands["load"].commands)]


def windetl(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main([*map(str, arguments)])
    return stop.value.code, *capsys.readouterr()


def test_every_command_is_listed_once_in_the_order_of_use(capsys):
    _, out, _ = windetl(capsys, "--help")
    listed = re.findall(r"^  ([a-z]+)  ", out, re.MULTILINE)
    assert sorted(listed) == sorted(ROOT.commands)
    assert listed[:3] == ["demo", "assess", "load"]
    assert listed.index("report") < listed.index("run") < listed.index("unload")


@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_help_is_whole_and_names_no_python_type(capsys, command):
    code, out, _ = windetl(capsys, *command, "--help")
    assert code == 0
    assert re.findall(r"[a-z]\.\.\.|[<>{}]|\[\[|\bNone\b", out) == []


def test_db_may_stand_on_either_side_and_beats_the_environment(warehouse, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WINDETL_DB", "absent.duckdb")
    mast = write_csv(tmp_path / "mast.csv", time=stamps(3), Spd80m=[4.0, 5.0, 9.0])
    assert windetl(capsys, "load", "mast", mast, "--db", warehouse.path, "--site", "s")[0] == 0
    query = ("sql", "select avg(speed_ms) as mean from wind", "--format", "csv")
    for arguments in (("--db", warehouse.path, *query), (*query, f"--db={warehouse.path}")):
        assert windetl(capsys, *arguments)[:2] == (0, "mean\n6.0\n")
    assert "absent.duckdb: there is no warehouse here" in windetl(capsys, *query)[2]


def test_db_after_run_beats_the_project_file(warehouse, tmp_path, capsys, quick):
    (tmp_path / "p.toml").write_text('warehouse = "other.duckdb"\n[site.s]\nhub_height_m = 77\n')
    assert windetl(capsys, "run", tmp_path / "p.toml", "--db", warehouse.path)[0] == 0
    assert warehouse.sql("select hub_height_m from sites").item() == 77
    assert not (tmp_path / "other.duckdb").exists()


def test_a_wrong_custom_folder_is_refused_after_the_command_too(cli, tmp_path):
    assert "a custom folder must hold" in cli.refused("sql", "select 1", "--custom", tmp_path / "absent")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("sch", ["schedule"]), ("report va", ["validation", "variability"]), ("load scada --dr", ["--dry-run"])],
)
def test_the_shell_is_offered_completions(capsys, monkeypatch, typed, offered):
    monkeypatch.setenv("_WINDETL_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"windetl {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert windetl(capsys)[1].split() == offered
