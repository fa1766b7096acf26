"""Runs the commands of the README and the docs, and checks the worked example of a user's own report.

Each `windetl` line of an `sh` fence runs, and each `python` fence, in a folder that has the files of `example_site.py`
and its warehouse. The tutorial starts from an empty folder. A fence with `title="NAME"` is written as that file, and
each line of a `text output` fence must be among what the commands before it printed. What cannot run
belongs in a `text` fence.
"""

import json
import re
import shlex
import shutil
from pathlib import Path

import polars as pl
import pytest

from example_site import example_folder
from generate_docs import FIRST
from installed import demo_from_wheel
from support import ROOT, row
from windetl import WindetlError
from windetl.api import Warehouse
from windetl.cli.main import main

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r'^( *)```(\w*(?: output)?)(?: title="([^"]+)")?\n(.*?)^\1```', re.DOTALL | re.MULTILINE)
# These leave nothing that a later page lacks, so a second page that shows one need not run it.
ONCE = {"report", "export"}


def fences(page):
    """Yield the language, the title and the text of each."""
    for indent, language, title, text in FENCE.findall(page.read_text(encoding="utf-8")):
        yield language, title, re.sub(f"^{indent}", "", text, flags=re.MULTILINE)


def commands(script):
    """Yield the arguments of each call of windetl, which may continue over lines."""
    pending = ""
    for line in script.replace("\\\n", " ").splitlines(keepends=True):
        try:
            words = shlex.split(pending + line, comments=True)
        except ValueError:
            pending += line
            continue
        pending = ""
        if words and Path(words[0]).name == "windetl":
            yield tuple(words[1:])
    assert not pending, "a quote is not closed"


def write_file(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


@pytest.fixture(scope="module")
def done():
    return set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_of_a_page_run(page, done, tmp_path, tmp_path_factory, monkeypatch, capsys):
    if page.name != "tutorial.md":
        shutil.copytree(example_folder(tmp_path_factory), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    for name in ("WINDETL_DB", "WINDETL_CUSTOM"):
        monkeypatch.delenv(name, raising=False)

    def run(arguments):
        if any(word.startswith("windetl-demo/") for word in arguments) and not Path("windetl-demo").exists():
            shutil.copytree(demo_from_wheel(tmp_path_factory) / "windetl-demo", "windetl-demo")
        if arguments == ("demo",) or arguments in done:
            return ""
        if ONCE.intersection(arguments) and page.name != "tutorial.md":
            done.add(arguments)
        with pytest.raises(SystemExit) as stop:
            main(list(arguments))
        printed = "".join(capsys.readouterr())
        assert stop.value.code == 0, f"windetl {shlex.join(arguments)}\n{printed}"
        return printed

    names, printed = {}, ""
    for language, title, text in fences(page):
        if title:
            write_file(tmp_path / title, text)
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language in ("sh", "bash"):
            printed = " ".join("".join(map(run, commands(text))).split())
        elif language == "text output":
            assert [line for line in text.splitlines() if " ".join(line.split()) not in printed] == []


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    stored = demo_from_wheel(tmp_path_factory) / "windetl-demo" / "demo.duckdb"
    warehouse = Warehouse(shutil.copy(stored, tmp_path_factory.mktemp("demo")))
    warehouse.refresh("lhb")
    return warehouse


def test_each_of_the_twenty_queries_answers_on_the_demo(demo):
    queries = [text for language, _, text in fences(ROOT / "docs" / "queries.md") if language == "sql"]
    answers = [demo.sql(query) for query in queries]
    assert len(answers) == 20
    assert [query for query, answer in zip(queries, answers, strict=True) if answer.is_empty()] == []
    yields, past_years, turbine_years, farm_months = (answers[number - 1] for number in (1, 5, 7, 8))
    assert past_years.filter(pl.col("year").is_between(1999, 2018))["net_mwh"].mean() == pytest.approx(yields[0, 1])
    assert (len(turbine_years), len(farm_months)) == (8, 24)
    assert turbine_years["energy_mwh"].sum() == pytest.approx(farm_months["energy_mwh"].sum())


def test_each_of_the_twenty_relations_has_rows_on_the_demo(demo):
    assert len(FIRST) == 20
    assert [name for name in FIRST if demo.sql(f"from {name} limit 1").is_empty()] == []


def test_every_link_leads_to_a_page_and_a_heading():
    def anchors(path):
        headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
        return {"", *(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)}

    broken = []
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, name, anchor))
    assert broken == []


def test_commands_are_found_over_lines_and_past_comments():
    script = "pip install . # it's easy\nwindetl load \\\n  x.csv\nwindetl sql \"select\n'#'\"  # why\n"
    assert list(commands(script)) == [("load", "x.csv"), ("sql", "select\n'#'")]


@pytest.fixture
def branded(tmp_path, tmp_path_factory):
    """The example warehouse, with the custom folder that the docs show."""
    for _, title, text in fences(ROOT / "docs" / "custom-reports.md"):
        if title:
            write_file(tmp_path / title, text)
    return Warehouse(example_folder(tmp_path_factory) / "warehouse" / "windetl.duckdb", custom=tmp_path / "custom")


def test_the_worked_example_gives_the_right_figures_under_its_brand(branded, tmp_path):
    result = branded.compute("production", site="lhb")
    document = json.loads(branded.write(result, tmp_path / "production.json").read_text(encoding="utf-8"))
    [energy_mwh] = row(branded, "select sum(power_kw) / 1000 from records where year(ts) = 2020")
    assert document["findings"] == [f"The farm produced {energy_mwh:,.0f} MWh from Jan 2020 to Dec 2020."]
    page = branded.write(result, tmp_path / "production.html").read_text(encoding="utf-8")
    for mark in ("--accent: #7a1f5c", '<img class="logo" src="data:image/svg+xml;base64,', "Confidential"):
        assert mark in page


def test_a_shipped_report_can_be_added_to(branded, tmp_path):
    page = branded.report("variability", tmp_path / "v.html", site="lhb").read_text(encoding="utf-8")
    assert "<h2>Turbines</h2>" in page
    assert '<td class="label">T2</td><td>MM82</td>' in page
    assert "Method and assumptions" in page


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "reports/production/months.sql",
            "-- Wrong.\nselect nothing from monthly where series = $site",
            "months.sql: ",
        ),
        ("reports/production/report.toml", 'title = "x"', "report.toml: needs the key scope"),
        ("templates/production.html.j2", "\n{{ q.absent }}", "production.html.j2, line 2: "),
        ("templates/production.html.j2", "{% if %}", "production.html.j2, line 1: "),
    ],
)
def test_a_mistake_in_a_custom_folder_is_named(branded, tmp_path, name, text, message):
    write_file(branded.custom / name, text)
    with pytest.raises(WindetlError, match=message):
        branded.report("production", tmp_path / "out.html", site="lhb")
    assert not (tmp_path / "out.html").exists()
