"""Findings are rows, which every format words alike."""

import json
import shutil

import jinja2
import openpyxl
import pytest
from jinja2 import nodes

from example_site import example_folder
from support import Cli, rows, text_of, value
from windetl import WindetlError
from windetl.api import Warehouse
from windetl.database.catalogue import catalogue
from windetl.operation import read_project, run_pass
from windetl.rendering.kinds import all_reports
from windetl.resources import data_path

NO_LOSSES = "No further losses are set, so the net energy is that at the turbines, not at the meter."


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return Warehouse(example_folder(tmp_path_factory) / "warehouse" / "windetl.duckdb")


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def test_every_format_words_the_same_rows(example, tmp_path, capsys):
    found = rows(example, "select code, message from findings where site = 'lhb' and 'yield' in reports")
    assert ("no_losses", NO_LOSSES) in found
    result = example.compute("yield", site="lhb")
    document = json.loads(example.write(result, tmp_path / "r.json").read_text(encoding="utf-8"))
    assert [(row["code"], row["message"]) for row in document["finding_rows"]] == found
    assert f"{NO_LOSSES} Load the meter, or set at least electrical_loss_pct." in document["warnings"]
    sheets = openpyxl.load_workbook(example.write(result, tmp_path / "r.xlsx"))
    assert [(row[0], row[3]) for row in sheets["finding_rows"].iter_rows(min_row=2, values_only=True)] == found

    copy = shutil.copy(example.path, tmp_path / "w.duckdb")
    write(tmp_path / "p.toml", 'warehouse = "w.duckdb"\n[site.lhb]')
    run_pass(read_project(tmp_path / "p.toml"))
    texts = [text_of(example.write(result, tmp_path / "r.html")), Cli(copy, capsys).ok("status").out]
    assert all(message in text for text in texts for _, message in found)
    assert f"lhb: {NO_LOSSES}" in text_of(tmp_path / "index.html")


def test_a_finding_is_one_row_per_site_code_and_subject(example):
    keys = rows(example, "select site, code, subject from findings")
    assert len(keys) == len(set(keys)) > 5
    assert all(subject for _, _, subject in keys)


def test_the_quality_checks_reach_the_yield(lhb):
    assert "wrong_clock" in [row["code"] for row in lhb.compute("yield", site="lhb").findings]


def test_sql_says_which_of_the_sites_in_its_result_have_warnings(example, capsys):
    cli = Cli(example.path, capsys)
    told = cli.ok(
        "sql", "select site, p50_mwh, n_warnings from long_term_yield where horizon_years = 1", "--format", "json"
    )
    [farm] = json.loads(told.out)
    assert f"the yield of lhb comes with {farm['n_warnings']} warning" in told.err
    assert "no_losses" in told.err
    assert "hill" not in told.err
    assert cli.ok("sql", "from sites").err == ""


def test_a_user_s_check_joins_the_rows_and_the_count(example, tmp_path):
    write(tmp_path / "checks" / "yield" / "thresholds.toml", 'least_p50_mwh = [1e9, "Too small to buy."]')
    own = Warehouse(example.path, custom=tmp_path)
    count = "select max(n_warnings) from long_term_yield where site = 'lhb'"
    # A stop withholds the figure.
    for severity, expected in (("warning", value(example, count) + 1), ("stop", None)):
        write(
            tmp_path / "checks" / "yield" / "too_small.sql",
            f"select site, '{severity}' as severity, '<b>Too small.' as message, null as remedy from long_term_yield "
            "where horizon_years = 1 and p50_mwh < least_p50_mwh();",
        )
        assert value(own, count) == expected
    result = own.compute("yield", site="lhb")
    assert result.findings[0]["code"] == "too_small"
    assert "&lt;b&gt;Too small." in own.write(result, tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("sql", "words"),
    [
        (
            "select site, 'grave' as severity, 'x' as message, null as remedy from sites",
            "must be note, warning or stop",
        ),
        ("select site, 'note' as severity, null as remedy from sites", "message"),
        ("from findings", "cannot read the findings"),
        ("selec 1", "syntax error"),
    ],
)
def test_a_mistake_in_a_check_names_its_file(example, tmp_path, sql, words):
    write(tmp_path / "checks" / "own.sql", sql)
    with pytest.raises(WindetlError, match=words) as refusal:
        Warehouse(example.path, custom=tmp_path).compute("variability", site="hill")
    assert refusal.value.path == tmp_path / "checks" / "own.sql"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "base",
            '<section id="findings">{% block warnings %}{% endblock %}{% block findings %}{% endblock %}</section>',
        ),
        ("yield", '{% extends "shipped/yield.html.j2" %}{% block warnings %}{% endblock %}'),
        ("yield", '{% extends "shipped/yield.html.j2" %}{% block warnings %}{{ super() }}{% endblock %}'),
    ],
)
def test_a_user_s_template_neither_hides_nor_repeats_a_finding(example, tmp_path, name, text):
    write(tmp_path / "templates" / f"{name}.html.j2", text)
    output = Warehouse(example.path, custom=tmp_path).report("yield", tmp_path / "r.json", site="hill")
    warnings = json.loads(output.read_text(encoding="utf-8"))["warnings"]
    assert sum(warning.startswith("There is no energy figure") for warning in warnings) == 1


def test_no_template_holds_a_threshold():
    """A template may ask for a sign, a plural or a length. Any other comparison with a number is a judgement."""

    def is_limit(node):
        node = node.node if isinstance(node, nodes.Neg) else node
        return isinstance(node, nodes.Const) and isinstance(node.value, int | float) and node.value not in (0, 1)

    def is_count(node):
        is_length = isinstance(node, nodes.Filter) and node.name == "length"
        return is_length or (isinstance(node, nodes.Getattr) and node.attr in ("index", "revindex"))

    found = []
    for path in sorted(data_path("templates").rglob("*.j2")):
        tree = jinja2.Environment().parse(path.read_text(encoding="utf-8"))
        for test in tree.find_all(nodes.Compare):
            if not is_count(test.expr) and any(map(is_limit, test.find_all((nodes.Const, nodes.Neg)))):
                found.append(f"{path.name}:{test.lineno}")
        for call in tree.find_all(nodes.Filter):
            if call.name in ("select", "reject", "selectattr", "rejectattr") and any(map(is_limit, call.args)):
                found.append(f"{path.name}:{call.lineno}")
    assert " ".join(found) == ""


def test_every_check_is_described_and_shown_somewhere():
    shown = {report.name for report in all_reports()} | {"index"}
    assert [check.code for check in catalogue().checks if not check.description or {*check.reports} - shown] == []


def test_a_readers_warning_stays_in_sight(warehouse, tmp_path):
    hours = "".join(f"2020-01-01T0{hour}:00,7\n" for hour in range(6))
    write(
        tmp_path / "r.csv",
        f"latitude,longitude,utc_offset_seconds\n52.5,13.42,0\n\ntime,wind_speed_100m (m/s)\n{hours}",
    )
    warehouse.load("reanalysis", tmp_path / "r.csv", site="s", dataset="era5")
    assert "not plain ERA5" in value(warehouse, "select message from findings where code = 'load_warning'")
