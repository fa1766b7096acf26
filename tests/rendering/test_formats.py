"""Every report says the same in every format, opens cleanly in a browser, and its results can be exported."""

import json
import re
import sys
from base64 import b64decode
from datetime import date, datetime
from html import unescape

import duckdb
import openpyxl
import pypdf
import pytest
from playwright.sync_api import sync_playwright

from example_site import example_folder
from support import rows, write_csv
from windetl import WindetlError
from windetl.api import Warehouse
from windetl.operation import read_project, run_pass
from windetl.rendering import export
from windetl.rendering.kinds import all_reports
from windetl.rendering.names import proper_names
from windetl.rendering.values import unit_of

QUIET_CHROMIUM = [
    "--no-sandbox",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
NUMBER = re.compile(r"[+-]?[\d,]*\.?(\d*)(?:e([+-]\d+))?(%?)")


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return Warehouse(example_folder(tmp_path_factory) / "warehouse" / "windetl.duckdb")


@pytest.fixture(scope="module", params=all_reports(), ids=lambda report: report.name)
def written(request, example, tmp_path_factory):
    """A report in each format, from one run of its queries."""
    subject = {"site": "lhb"} if request.param.scope == "site" else {"dataset": "grid"}
    result = example.compute(request.param.kind, **subject)
    folder = tmp_path_factory.mktemp(request.param.name)
    return {suffix: example.write(result, folder / f"report.{suffix}") for suffix in ("html", "json", "xlsx")}


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM)
        yield launched
        launched.close()


def strict_json(path):
    return json.loads(path.read_text(encoding="utf-8"), parse_constant=pytest.fail)


def plain(markup):
    return " ".join(unescape(re.sub("<[^>]+>", "", markup)).split())


def shows(text, value):
    """Tell whether a cell of the page is this value, to the digits shown."""
    if value is None or isinstance(value, bool):
        return text == {None: "–", True: "yes", False: "no"}[value]
    if isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d", value) and text != value:
        moment = datetime.fromisoformat(value)
        return all(part in f"{moment:%Y-%m-%d %H:%M %B}" for part in re.findall(r"\w+", text))
    if not isinstance(value, int | float):
        return text in (" ".join(spelled.split()) for spelled in (str(value), proper_names(str(value))))
    if duration := re.fullmatch(r"([\d.]+) (s|min|h|d|month)", text):
        unit = {"s": 1, "min": 60, "h": 3600, "d": 86400, "month": value}[duration[2]]
        return float(duration[1]) * unit == pytest.approx(value, rel=1e-5)
    if not (number := NUMBER.fullmatch(text.replace("−", "-"))) or not re.search(r"\d", text):
        return False
    last_digit = 10.0 ** (int(number[2] or 0) - len(number[1]))
    shown = float(number[0].replace(",", "").removesuffix("%"))
    return abs(shown - value * (100 if number[3] else 1)) <= 0.5000001 * last_digit


def assert_opens_cleanly(browser, path):
    page = browser.new_page(offline=True)
    complaints = []
    page.on("pageerror", complaints.append)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("request", lambda r: r.url == path.as_uri() or r.url.startswith("data:") or complaints.append(r.url))
    page.goto(path.as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert page.evaluate("[...document.images].filter(image => !image.naturalWidth).map(image => image.alt)") == []
    for width in (400, 1280):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    # On a desktop no table needs its own scroll bar either.
    wide = "[...document.querySelectorAll('.scroll')].filter(box => box.scrollWidth > box.clientWidth)"
    assert page.evaluate(wide + ".map(box => box.innerText.slice(0, 80))") == []
    assert complaints == []
    page.close()


def test_the_page_shows_the_figures_of_the_json(written):
    document, page = strict_json(written["json"]), written["html"].read_text(encoding="utf-8")
    tables = re.findall(r'<table[^>]* data-query="(\w+)">(.*?)</table>', page, re.DOTALL)
    assert len(tables) >= 2
    for name, markup in tables:
        columns = re.findall(r'data-column="([^"]+)"', markup)
        figures = re.findall(r'class="number" data-column="([^"]+)"', markup)
        for line in re.findall(r"<tr[^>]*>(<td.*?)</tr>", markup, re.DOTALL):
            cells = dict(zip(columns, map(plain, re.findall(r"<td.*?</td>", line, re.DOTALL)), strict=True))
            # A template may add a label of its own, but no figure.
            cells = {c: text for c, text in cells.items() if c in figures or c in document["queries"][name]["units"]}
            assert any(all(shows(text, row[c]) for c, text in cells.items()) for row in document["tables"][name]), (
                name,
                cells,
            )
    said = [f"Warning. {text}" for text in document["warnings"]] + document["findings"]
    said += [figure["value"] + figure["label"] for figure in document["key_figures"]]
    assert document["findings"]
    if document["report"] == "summary":
        # It gives its answer first, and the findings on the second page.
        shown = "".join(plain(page).split())
        assert [text for text in said if "".join(text.removeprefix("Warning. ").split()) not in shown] == []
        return
    opening = plain(re.search(r'<section id="findings">.*?</section>', page, re.DOTALL)[0])
    assert "".join(opening.split()) == "".join(" ".join(["Findings", *said]).split())


def test_the_page_is_in_a_clients_words_and_its_contents_lead_to_its_sections(written):
    page = written["html"].read_text(encoding="utf-8")
    prose = plain(
        re.sub(r"<(style|pre|code|samp)\b.*?</\1>", "", page.partition('<section id="sources"')[0], flags=re.DOTALL)
    )
    charts = "".join(b64decode(image).decode() for image in re.findall(r'svg\+xml;base64,([^"]+)', page))
    words = " ".join([prose, *re.findall(r">([^<]+)</text>", charts)])
    assert re.findall(r"\b(?:era5|merra2|[a-z]+_[a-z_]+)\b|--[a-z]+|\(model\)|Windows|</?[a-z]+", words) == []
    if strict_json(written["json"])["report"] != "summary":
        sections = re.findall(r'<section id="([^"]+)">\s*<h2>(.*?)</h2>', page)
        assert re.findall(r'<li><a href="#([^"]+)">(.*?)</a>', page) == sections[1:]


def test_the_workbook_holds_the_figures_of_the_json(written):
    document = strict_json(written["json"])
    book = openpyxl.load_workbook(written["xlsx"], read_only=True)
    assert book.sheetnames == [
        "Findings",
        *(name if name != "findings" else "findings (2)" for name in document["tables"]),
        *["finding_rows"] * bool(document["finding_rows"]),
    ]
    front = [text for row in book["Findings"].values for text in row]
    assert set(document["warnings"] + document["findings"]) <= set(front)
    for sheet, (name, table) in zip(book.worksheets[1:], document["tables"].items(), strict=False):
        headings, *lines = sheet.values
        units = document["queries"][name]["units"]
        assert list(headings) == [f"{column} ({unit})" if unit else column for column, unit in units.items()]
        assert len(lines) <= len(table)
        for row, line in zip(table, [*lines, *[(None,) * len(units)] * (len(table) - len(lines))], strict=True):
            for value, cell in zip(row.values(), line, strict=True):
                if isinstance(cell, date):
                    assert cell == datetime.fromisoformat(value)
                elif isinstance(value, float):
                    assert abs(cell - value) <= 1e-15 * abs(value)
                else:
                    assert (json.loads(cell) if isinstance(value, list | dict) else cell) == value
    book.close()


def test_the_page_opens_cleanly_in_a_browser(written, browser):
    assert_opens_cleanly(browser, written["html"])


def test_the_pdf_is_numbered_a4_pages_that_open_with_the_findings(example, tmp_path):
    result = example.compute("variability", site="lhb")
    pages = pypdf.PdfReader(example.write(result, tmp_path / "report.pdf")).pages
    first = "".join(pages[0].extract_text().split())
    for finding in strict_json(example.write(result, tmp_path / "report.json"))["findings"]:
        assert "".join(finding.split())[:40] in first
    assert f"{len(pages)} / {len(pages)}" in pages[-1].extract_text()
    assert [round(float(side)) for side in pages[0].mediabox] == [0, 0, 595, 842]


def test_pdf_without_its_extra_gives_the_install_hint(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    monkeypatch.delitem(sys.modules, "windetl.rendering.pdf", raising=False)
    assert 'pip install "windetl[pdf]"' in cli.refused("report", "validation", "--site", "x", "-o", "x.pdf")


def test_awkward_values_survive_in_each_format(warehouse, tmp_path):
    report = tmp_path / "reports" / "odd"
    report.mkdir(parents=True)
    (report / "report.toml").write_text('title = "Odd"\nscope = "site"')
    (report / "history.sql").write_text(
        "select $site as site, '007' as id, 'nan'::double as speed_ms, date '1850-01-01' as early, "
        "timestamp '2020-01-02 03:04' as ts, 1.5::decimal(4, 1) as energy_mwh, [1, 2] as items"
    )
    site = '=HYPERLINK("x")<b>'
    warehouse.set_settings(site, {})
    result = Warehouse(warehouse.path, custom=tmp_path).compute("odd", site=site)
    sheet = openpyxl.load_workbook(warehouse.write(result, tmp_path / "odd.xlsx"))["history (2)"]
    assert [cell.value for cell in sheet[1]][2::3] == ["speed_ms (m/s)", "energy_mwh (MWh)"]
    assert [cell.value for cell in sheet[2]] == [
        site,
        "007",
        None,
        "1850-01-01",
        datetime(2020, 1, 2, 3, 4),
        1.5,
        "[1, 2]",
    ]
    assert sheet["A2"].data_type == "s"
    [row] = strict_json(warehouse.write(result, tmp_path / "odd.json"))["tables"]["history"]
    assert list(row.values()) == [site, "007", None, "1850-01-01", "2020-01-02T03:04:00", 1.5, [1, 2]]
    assert "<b>" not in warehouse.write(result, tmp_path / "odd.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("column", "unit"),
    [
        ("lag_min", "min"),
        ("density_kg_m3", "kg/m³"),
        ("trend_pct_per_decade", "%/decade"),
        ("items", None),
        ("k", None),
    ],
)
def test_units_come_from_names(column, unit):
    assert unit_of(column) == unit


def test_the_index_shows_a_month_below_expectation(example, browser, tmp_path):
    (tmp_path / "farm.duckdb").write_bytes(example.path.read_bytes())
    (tmp_path / "farm.toml").write_text('warehouse = "farm.duckdb"\n[site.lhb]')
    assert run_pass(read_project(tmp_path / "farm.toml")).problems == []
    page = plain((tmp_path / "index.html").read_text(encoding="utf-8"))
    assert "lhb: The energy was clearly below expectation in September 2020." in page
    assert_opens_cleanly(browser, tmp_path / "index.html")


def test_an_export_holds_every_result_as_a_plain_table(example, tmp_path):
    example.export(tmp_path / "results.duckdb")
    with duckdb.connect(tmp_path / "results.duckdb", read_only=True) as plain_client:
        counts = dict(plain_client.execute("select name, n_rows from export_contents").fetchall())
        assert plain_client.execute("select count(*) from duckdb_views() where not internal").fetchall() == [(0,)]
        bare = "select table_name, column_name from duckdb_columns() where not internal and comment is null"
        assert {table for table, _ in plain_client.execute(bare).fetchall()} <= {"export_contents"}
        exported = plain_client.execute("select series, scale_ms from weibull_fit order by all").fetchall()
    live = rows(example, "select series, scale_ms from weibull_fit order by all")
    assert dict(exported) == pytest.approx(dict(live))
    public = "series monthly annual correlation weibull_fit gengamma_fit calibration clock_check energy_skill "
    public += "variability hindcast long_term_yield sectors"
    assert [name for name in public.split() if not counts.get(name)] == []
    assert not {"records", "wind", "readings", "windows", "paired"} & counts.keys()


def test_a_large_grid_is_left_out_of_the_results_of_sites(warehouse, cli, tmp_path, monkeypatch):
    hours = [f"2020-01-0{1 + hour // 24} {hour % 24:02}:00" for hour in range(48)]
    for lat in (10, 50):
        node = write_csv(tmp_path / f"{lat}.csv", time=hours, ws_100m=[lat / 10 + i % 7 for i in range(48)])
        warehouse.load("reanalysis", node, dataset="big", lat=lat, lon=0)
    warehouse.set_settings("north", {"lat": 50, "lon": 0})
    monkeypatch.setattr(export, "LARGE_GRID", 50)
    assert "large grid big" in cli.ok("export", tmp_path / "tables").err

    def nodes(table):
        return duckdb.sql(
            f"select count(distinct series) from '{tmp_path}/tables/{table}.parquet' where series like 'big%'"
        ).fetchall()[0][0]

    assert (nodes("series"), nodes("annual"), nodes("daily")) == (2, 2, 1)
    warehouse.export(tmp_path / "tables", only=["daily", "records"])
    assert (nodes("daily"), nodes("records")) == (2, 2)


def test_an_export_replaces_only_an_export(warehouse, empty_warehouse, tmp_path):
    for _ in range(2):
        assert [table.name for table in warehouse.export(tmp_path / "out.duckdb", only="sites")] == ["sites"]
    with pytest.raises(WindetlError, match="is the warehouse itself"):
        warehouse.export(warehouse.path)
    (tmp_path / "other.duckdb").write_bytes(empty_warehouse.read_bytes())
    with pytest.raises(WindetlError, match="is not an export"):
        warehouse.export(tmp_path / "other.duckdb")
