"""The same SQL gives the same rows in a report, at the prompt and from the stored results."""

import json
import shutil

import duckdb
import pytest

from example_site import example_folder
from support import Cli, rows, stamps, value, write_csv
from windetl.api import Warehouse
from windetl.database.catalogue import catalogue
from windetl.database.connect import connect
from windetl.database.parsing import names_in
from windetl.database.scope import Scope
from windetl.operation import read_project, run_pass

KNOWN = catalogue()
PUBLIC = [name for name, d in KNOWN.definitions.items() if d.object_type == "view" and not d.is_intermediate]


def rounded(found):
    """Rows in any order, with sums that differ by the order of their terms made equal."""

    def plain(item):
        if isinstance(item, dict | list | tuple):
            return [plain(part) for part in (item.values() if isinstance(item, dict) else item)]
        return float(f"{round(item, 7):.5g}") + 0 if isinstance(item, float) else item

    return sorted(plain(found), key=repr)


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return Warehouse(example_folder(tmp_path_factory) / "warehouse" / "windetl.duckdb")


@pytest.fixture(scope="module")
def refreshed(example, tmp_path_factory):
    warehouse = Warehouse(shutil.copy(example.path, tmp_path_factory.mktemp("refreshed")))
    warehouse.refresh()
    return warehouse


def custom_report(folder, toml="", **queries):
    report = folder / "reports" / "own"
    report.mkdir(parents=True)
    (report / "report.toml").write_text(f'title = "Own"\nscope = "site"\n{toml}')
    for name, sql in queries.items():
        (report / f"{name}.sql").write_text(sql)
    return folder


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        ('from "Weibull_Fit"', {"weibull_fit"}),
        ("from main.weibull_fit, sites", {"weibull_fit", "sites"}),
        ("select fit_weibull (x), 'from monthly' -- from annual", {"fit_weibull"}),
        ("with monthly as (from annual) select calibration from monthly", {"annual"}),
        ("with windows as (from windows) from windows", {"windows"}),
        ("create table findings as from findings; drop view daily", {"findings"}),
        ("create macro m() as table from query_table('sectors')", {"sectors"}),
        ("insert into t select * from hindcast", {"hindcast"}),
        ("from results.findings", set()),
    ],
)
def test_what_a_query_names(sql, expected):
    assert {name for name in names_in(sql).counts() if name in KNOWN} == expected


@pytest.mark.parametrize(
    ("sql", "sites"),
    [
        ("from long_term_yield where horizon_years = 1 and site = 'a'", ("a",)),
        ("from findings where site in ('a', $1)", ("a", "b")),
        ("from long_term_yield as y join sites as s on y.site = s.site where y.site = 'a'", ("a",)),
        ("from long_term_yield join sites using (site) where site = 'a'", ("a",)),
        ("from long_term_yield where site = 'a' or true", ()),
        ("from long_term_yield as y, sites as s where y.site = 'a'", ()),
        ("from sites as s full join long_term_yield as y on y.site = s.site and s.site = 'a'", ()),
        ("from hindcast where site = 'a' and net_mwh > (select avg(net_mwh) from hindcast)", ()),
        ("from atlas_capacity_factor where site = 'a'", ()),
    ],
)
def test_a_query_is_narrowed_only_where_that_changes_no_row(sql, sites):
    assert Scope().narrowed_to(names_in(sql), KNOWN, ["b"]).sites == sites


def test_one_site_has_the_same_rows_alone_as_among_others_and_as_stored(example, refreshed):
    views = [name for name in PUBLIC if KNOWN.definitions[name].per in ("site", "pair")]
    views = [name for name in views if not {"ts"} & {c["column"] for c in example_columns(example)[name]}]

    def read(warehouse, scope, names):
        with connect(warehouse.path) as session, session.scoped(scope):
            queries = {name: f"from {name} where site = 'lhb'" for name in names}
            session.prepare(queries.values(), materialize=names)
            return {name: rounded(session.rows(sql)) for name, sql in queries.items()}

    whole = read(example, Scope(), views)
    assert sum(map(bool, whole.values())) > 50
    for warehouse, names in ((example, views), (refreshed, [name for name in views if name in KNOWN.needing_python])):
        assert [name for name, found in read(warehouse, Scope.of("lhb"), names).items() if found != whole[name]] == []


def example_columns(warehouse, found={}):  # noqa: B006
    if not found:
        with connect(warehouse.path) as session, session.scoped():
            session.workspace.provide_shapes(PUBLIC)
            found |= {name: session.rows(f'select column_name as "column" from (describe {name})') for name in PUBLIC}
    return found


@pytest.mark.parametrize(
    ("view", "condition"),
    [
        ("calibration", "target = 'lhb/T2'"),
        ("correlation", "target = 'lhb/T1' and reference = 'lhb/T2'"),
        ("distribution_fits", "series in ('lhb/T1', 'hill/Spd80mN')"),
        ("variability_trend", "series = 'hill/era5/era5/100m'"),
    ],
)
def test_asking_for_some_series_gives_their_rows(example, view, condition):
    narrowed = rows(example, f"from {view} where {condition}")
    assert narrowed
    assert rounded(narrowed) == rounded(rows(example, f"from (from {view} offset 0) where {condition}"))


def test_a_scope_undoes_itself(example):
    count = "select count(distinct site) from site_series"
    with connect(example.path) as session:
        with pytest.raises(ZeroDivisionError), session.scoped(Scope.of("hill")):
            session.prepare([count, count])
            assert session.value(count) == 1
            with session.scoped(Scope(filters={"site_series": "false"})):
                assert session.value(count) == 0
            assert session.value(count) == 1
            raise ZeroDivisionError
        assert session.value(count) == 2


@pytest.mark.parametrize("kind", ["validation", "climate"])
def test_the_sql_of_a_report_gives_its_rows_at_the_prompt(example, kind):
    """The site has more model series than a report shows, and the warehouse has another site."""
    assert value(example, "select count(*) from site_series where site = 'lhb' and not is_measured") > 6
    tables = example.compute(kind, site="lhb").tables
    with connect(example.path) as session, session.scoped():
        session.prepare(table.sql for table in tables.values())
        assert [name for name, table in tables.items() if rounded(session.rows(table.sql)) != rounded(table)] == []


def test_a_custom_report_sees_its_site_and_its_sql_says_so(example, tmp_path):
    sql = "select count(*) as n from series where kind in ('turbine', 'mast')"
    table = Warehouse(example.path, custom=custom_report(tmp_path, n=sql)).compute("own", site="lhb").tables["n"]
    assert table == [{"n": 2}]
    assert (value(example, table.sql), value(example, sql)) == (2, 4)


def test_a_custom_report_can_compare_its_site_with_others(example, tmp_path):
    sql = "select count(*) as n, countif(site = $site) as own from series where kind in ('turbine', 'mast')"
    custom = custom_report(tmp_path, "whole_warehouse = true", n=sql)
    table = Warehouse(example.path, custom=custom).compute("own", site="lhb").tables["n"]
    assert table == [{"n": 4, "own": 2}]
    assert rows(example, table.sql) == [(4, 2)]


@pytest.mark.parametrize(
    ("toml", "expected"),
    [
        ("materialize = ['site_series']", 2),
        ("[filter]\nseries = \"asset = 'T1'\"", 1),
        ("[cache]\nseries = \"asset = 'T1'\"", 1),
    ],
)
def test_only_a_filter_changes_rows_and_it_is_not_undone_by_stored_results(refreshed, tmp_path, toml, expected):
    custom = custom_report(tmp_path, toml, n="select count(*) as n from weibull_fit where series like 'lhb/T_'")
    assert Warehouse(refreshed.path, custom=custom).compute("own", site="lhb").tables["n"] == [{"n": expected}]


def test_a_query_added_to_a_shipped_report_keeps_that_report_s_cuts(example, tmp_path):
    (tmp_path / "reports" / "variability").mkdir(parents=True)
    (tmp_path / "reports" / "variability" / "own.sql").write_text("select count(distinct series) as n from monthly")
    result = Warehouse(example.path, custom=tmp_path).compute("variability", site="lhb")
    assert result.tables["own"] == [{"n": len(result.tables["series"])}]


def test_the_headline_views_pair_only_what_they_need(example):
    for view in ("recommended_calibration", "findings", "calibration"):
        assert "windows" not in KNOWN.closure([view])
    assert rows(example, "select distinct target from lead_paired where site = 'lhb'") == [("lhb farm",)]


def test_a_plain_client_reads_every_fitted_view_after_a_refresh(example, refreshed):
    fitted = {name for name in PUBLIC if name in KNOWN.needing_python} - {"modelled_power"}
    with duckdb.connect(refreshed.path, read_only=True) as plain:
        stored = plain.execute("select table_name from duckdb_tables() where schema_name = 'results'").fetchall()
        assert {name for (name,) in stored} == fitted
        bare = "select count(*) from duckdb_columns() where schema_name = 'results' and comment is null"
        assert plain.execute(bare).fetchall() == [(0,)]
        found = {
            name: plain.execute(f"from results.{name}").fetchall()
            for name in ("findings", "weibull_fit", "atlas_scaling")
        }
    for name, held in found.items():
        assert held
        assert rounded(held) == rounded(rows(example, f"from {name}"))


def test_queries_read_the_stored_results_until_a_change_takes_them_away(refreshed, tmp_path, capsys):
    warehouse = Warehouse(shutil.copy(refreshed.path, tmp_path))
    with duckdb.connect(warehouse.path) as plain:
        plain.execute("update results.long_term_wind set mean_speed_ms = 99")
    wind = "select mean_speed_ms from long_term_wind where site = '{}'"
    assert value(warehouse, wind.format("lhb")) == 99

    warehouse.set_settings("lhb", {"long_term_years": 10})
    assert rows(warehouse, "select distinct site from results.long_term_wind") == [("hill",)]
    assert value(warehouse, "select count(*) from results.weibull_fit where series like 'lhb%'") == 0
    assert value(warehouse, "select count(*) from results.findings where site = 'lhb'") == 0
    assert value(warehouse, "select count(*) from results.atlas_scaling") == 0
    assert value(warehouse, wind.format("lhb")) < 10
    assert value(warehouse, wind.format("hill")) == 99
    assert value(warehouse, "select count(*) from long_term_wind") == 2

    assert "Stored the results of lhb in" in Cli(warehouse.path, capsys).ok("refresh").err
    warehouse.unload(value(warehouse, "select load_id from loads where dataset = 'grid'"))
    assert value(warehouse, "select count(*) from results.weibull_fit where series like 'grid%'") == 0
    assert value(warehouse, "select count(*) from results.long_term_wind") == 0


def test_a_pass_stores_the_results_of_what_it_changed(warehouse, tmp_path):
    speeds = [4 + i % 9 + i / 100 for i in range(200)]
    tables = ""
    for site in "ab":
        write_csv(tmp_path / f"{site}.csv", time=stamps(200), Spd40m=speeds)
        tables += f'[[load]]\nkind = "mast"\nfiles = "{site}.csv"\nsite = "{site}"\n'
    (tmp_path / "p.toml").write_text(f"warehouse = {json.dumps(str(warehouse.path))}\nrefresh = true\n{tables}")
    told = []
    run_pass(read_project(tmp_path / "p.toml"), tell=told.append)
    write_csv(tmp_path / "b.csv", time=stamps(100), Spd40m=speeds[:100])
    run_pass(read_project(tmp_path / "p.toml"), tell=told.append)
    assert [line for line in told if "Stored" in line] == ["Stored the results of a, b.", "Stored the results of b."]
    assert rows(warehouse, "select series, n from results.weibull_fit order by 1") == [
        ("a/Spd40m", 200),
        ("b/Spd40m", 100),
    ]
