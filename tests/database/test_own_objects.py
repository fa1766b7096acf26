"""A user's own tables, views and macros, scripts that write, and upgrades."""

import lzma
import shutil
from pathlib import Path

import duckdb
import pytest

from support import RELEASED, Cli, rows, stamps, value, write_csv
from windetl import WindetlError
from windetl.api import Warehouse
from windetl.database import connect
from windetl.database.ownership import MAIN_TABLES
from windetl.database.session import Session
from windetl.loading.unload import LOAD_TABLES


@pytest.fixture
def mast(cli, tmp_path):
    path = write_csv(tmp_path / "m.csv", time=stamps(200), Spd40m=[4 + i % 9 + i / 100 for i in range(200)])
    cli.ok("load", "mast", path, "--site", "s")
    return path


@pytest.fixture
def old(tmp_path):
    """A warehouse of format 1."""
    path = tmp_path / "old.duckdb"
    path.write_bytes(lzma.decompress((RELEASED / "format-1.duckdb.xz").read_bytes()))
    return Warehouse(path)


def plain(warehouse, sql):
    with duckdb.connect(warehouse.path) as connection:
        return connection.execute(sql).fetchall()


def test_views_and_macros_can_be_built_on_the_fits(cli, warehouse, mast, tmp_path):
    script = """create view "My Fits" as from weibull_fit; create macro fits() as table from "My Fits";
        create schema mine; create macro mine.most() as (select max(n) from fits())"""
    cli.ok("sql", "--write", script)
    assert (
        rows(warehouse, 'select n from "My Fits" union all select n from fits() union all select mine.most()')
        == [(200,)] * 3
    )
    (tmp_path / "reports" / "own").mkdir(parents=True)
    (tmp_path / "reports" / "own" / "report.toml").write_text('title = "Own"\nscope = "site"')
    (tmp_path / "reports" / "own" / "n.sql").write_text("select n from fits()")
    assert Warehouse(warehouse.path, custom=tmp_path).compute("own", site="s").tables["n"] == [{"n": 200}]
    assert [table.rows for table in warehouse.export(tmp_path / "out", only="My Fits")] == [1]


@pytest.mark.parametrize("name", ["long_term_yield", "speed_histogram", "series"])
def test_a_table_with_a_shipped_name_is_the_user_s_and_changes_no_figure(cli, warehouse, mast, name):
    assert f"Your own {name}" in cli.ok("sql", "--write", f"create table {name} as select 42 as mine").err
    assert rows(warehouse, f"from {name}") == plain(warehouse, f"from {name}") == [(42,)]
    assert rows(warehouse, f"select mine, n from {name}, weibull_fit") == [(42, 200)]
    assert [column["column"] for column in warehouse.describe(name)] == ["mine"]
    assert warehouse.compute("quality", site="s").tables["totals"][0]["n_readings"] == 200
    cli.ok("sql", "--write", f"alter table {name} rename to kept")
    assert plain(warehouse, "select sum(n) from speed_histogram") == [(200,)]


def test_unload_leaves_the_user_s_tables_and_clears_all_of_its_own(cli, warehouse, mast):
    cli.ok("sql", "--write", "create table stored_notes as select 1 as load_id")
    cli.ok("unload", 1)
    assert rows(warehouse, "from stored_notes") == [(1,)]
    tables = rows(
        warehouse,
        """select replace(schema_name || '.', 'main.', '') || table_name, bool_or(column_name = 'load_id')
        from duckdb_columns() semi join duckdb_tables() using (table_oid)
        where table_name != 'stored_notes' and table_name not like 'set_aside%' group by all""",
    )
    assert {name for name, _ in tables if "." not in name} == MAIN_TABLES
    assert {name for name, has_loads in tables if has_loads} == {*LOAD_TABLES, "readings", "overlapped_readings"}


def test_a_dropped_view_comes_back(cli, warehouse, mast):
    cli.ok("sql", "--write", "drop view monthly")
    assert plain(warehouse, "select n from monthly") == [(200,)]
    plain(warehouse, "drop view annual; drop macro distance_km")
    assert rows(warehouse, "select n, distance_km(0, 0, 0, 0) from annual") == [(200, 0)]
    cli.ok("refresh")
    assert plain(warehouse, "select n, distance_km(0, 0, 0, 0) from annual") == [(200, 0)]


@pytest.mark.parametrize(
    "script",
    [
        "create table t (a int); insert into t values (1); insert into t values ('x')",
        "begin; create table t (a int); commit; select nothing from t",
        "create table t (a int); drop table readings",
    ],
)
def test_a_script_that_fails_changes_nothing(cli, warehouse, mast, script):
    cli.refused("sql", "--write", script)
    assert plain(warehouse, "select count(*) from duckdb_tables() where table_name = 't'") == [(0,)]
    assert value(warehouse, "select count(*) from records") == 200


def test_a_script_may_hold_transactions_checkpoints_and_other_databases(cli, warehouse, mast, tmp_path):
    cli.ok("sql", "--write", "create table t as select 1 as a; begin; insert into t values (2); rollback; checkpoint")
    cli.ok("sql", "--write", "begin; insert into t values (3); commit")
    cli.ok(
        "sql",
        "--write",
        f"attach '{tmp_path / 'o.db'}' as o; create table o.f as from weibull_fit; insert into t values (4)",
    )
    assert rows(warehouse, "from t") == [(1,), (3,), (4,)]
    assert plain(Warehouse(tmp_path / "o.db"), "select n from f") == [(200,)]


def test_only_a_change_to_windetl_s_tables_recomputes(cli, mast, monkeypatch):
    sites = []
    monkeypatch.setattr(Session, "recompute", lambda self, names: sites.extend(names))
    cli.ok("sql", "--write", "create table stored_notes as from readings; insert into stored_notes from readings")
    assert sites == []
    cli.ok("sql", "--write", "with x as (select 1) update main.readings set speed_ms = 5")
    assert sites == ["s"]


def test_readings_deleted_by_hand_shorten_the_series_and_can_be_loaded_again(cli, warehouse, mast):
    warehouse.refresh()
    cli.ok("sql", "--write", "delete from readings where ts < '2020-01-02'")
    assert str(value(warehouse, "select first_ts from series")) == "2020-01-02 00:00:00"
    assert value(warehouse, "select n from weibull_fit") == 56
    assert "already loaded" not in cli.ok("load", "mast", mast, "--site", "s").err
    assert value(warehouse, "select count(*) from records") == 200
    assert "already loaded" in cli.ok("load", "mast", mast, "--site", "s").err


def test_other_views_neither_rewrite_the_file_for_a_reader_nor_flag_again(cli, warehouse, mast, monkeypatch):
    plain(
        warehouse,
        """update warehouse_format set fingerprint = 'other';
        create view retired as select 1; comment on view retired is 'Old.';
        insert into stored_definitions values ('retired', 'view', 'Old.'); create view mine as select 42""",
    )
    monkeypatch.setattr(Session, "recompute", lambda *_: pytest.fail("the sites were recomputed"))
    before = warehouse.path.read_bytes()
    assert cli.ok("sql", "select n from monthly").err == ""
    assert warehouse.path.read_bytes() == before
    cli.ok("sql", "--write", "select 1")
    assert plain(warehouse, "select view_name from duckdb_views() where view_name in ('mine', 'retired')") == [
        ("mine",)
    ]


def test_other_rules_flag_again(cli, warehouse, mast):
    plain(warehouse, "update windetl_store.rules set fingerprint = 'other'; update readings set flag_bits = 512")
    assert "Upgrading" in cli.ok("status", "--no-findings").err
    assert value(warehouse, "select count(flags) from records") == 0


def test_an_upgrade_is_announced_and_the_user_s_names_do_not_stop_it(old, capsys):
    plain(
        old,
        """create table findings as select 1 as a; create view lead_pairs as select 2; create macro in_prose(x) as 3;
        create schema results; create table results.mine as select 4;
        drop view annual; create table annual as select 5""",
    )
    cli = Cli(old.path, capsys)
    assert "Upgrading" in cli.ok("sql", "select 1").err
    assert [path.name for path in old.path.parent.iterdir()] == ["old.duckdb"]
    assert "rows_rejected" in cli.ok("status").out
    cli.ok("refresh")
    assert rows(old, "select *, in_prose(0) from findings, lead_pairs, results.mine, annual") == [(1, 2, 4, 5, 3)]
    assert value(old, "select count(*) from results.findings where code = 'rows_rejected'") == 1


def test_a_failed_upgrade_keeps_the_old_file_through_a_second_attempt(old, monkeypatch):
    before = old.path.read_bytes()
    backup = Path(f"{old.path}.before-upgrade")
    with monkeypatch.context() as patch:
        patch.setattr(Session, "recompute", lambda self, sites: self.execute("select error('no room')"))
        for _ in range(2):
            with pytest.raises(WindetlError, match=r"no room.*before-upgrade"):
                old.relations()
            assert backup.read_bytes() == before
    assert value(old, "select count(*) from records") == 288
    assert not backup.exists()


def test_an_old_file_that_cannot_be_written_is_read_through_a_copy(old, monkeypatch, tmp_path):
    before = Path(shutil.copy(old.path, tmp_path / "before")).read_bytes()
    monkeypatch.setattr(connect.os, "access", lambda *_: False)
    assert value(old, "select count(*) from records") == 288
    assert old.path.read_bytes() == before
