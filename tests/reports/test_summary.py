"""The summary: its figures, its findings, its links and its two pages."""

import json
import re
import shutil

import pypdf
import pytest

from example_site import example_folder
from support import row, rows, text_of, value
from windetl.api import Warehouse
from windetl.database.workspace import Workspace
from windetl.operation import read_project, run_pass


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return Warehouse(example_folder(tmp_path_factory) / "warehouse" / "windetl.duckdb")


@pytest.fixture(scope="module")
def farm(example):
    return example.compute("summary", site="lhb")


def test_a_farm_has_its_figures_and_what_would_narrow_them(example, farm, tmp_path):
    text = text_of(example.write(farm, tmp_path / "s.html"))
    [(p50, p90, _), *_] = levels = rows(
        example, "select p50_mwh, p90_mwh, sigma_pct from long_term_yield where site = 'lhb' order by horizon_years"
    )
    assert f"Expect {p50:,.0f} MWh a year (P50, net). With 90% confidence, a single year exceeds {p90:,.0f}" in text
    assert "2 × MM82, 2,050 kW, hub 80 m." in text
    best = value(example, "select reference from recommended_calibration where site = 'lhb' and rank = 1")
    assert (
        "Use {} at {:g} m".format(*row(example, f"select dataset, height_m from series where series = '{best}'"))
        in text
    )
    assert "The long term is 2009 to 2020, from ERA5 and MERRA-2 together." in text
    # Both turbines stand still for ten days of three years, of which the calms do not count.
    assert 99 < float(re.search(r"([\d.]+)% by time", text)[1]) < 99.5
    assert not re.search(r"\b(era5|merra2)\b(?!\.csv)", text)
    terms = [step["sigma_pct"] for step in farm.tables["next_steps"] if step["sigma_pct"]]
    assert terms == sorted(terms, reverse=True)
    assert 0 < sum(term**2 for term in terms) < levels[-1][2] ** 2
    assert "status logs" in text
    assert "A second reanalysis" not in text
    assert {finding["code"] for finding in farm.tables["every_finding"]} == {f["code"] for f in farm.findings}


def test_a_mast_without_a_curve_has_its_wind_and_is_asked_for_one(example, tmp_path):
    text = text_of(example.report("summary", tmp_path / "s.html", site="hill"))
    assert "m/s at 80 m, uncertain by" in text
    assert "There is no P50 or P90: it has no power curve." in text
    assert "The power curve and number of the planned turbines" in text
    assert "A second reanalysis" in text


def test_a_withheld_yield_shows_no_energy_and_findings_come_by_their_effect(example, tmp_path):
    checks = tmp_path / "checks" / "yield"
    checks.mkdir(parents=True)
    for code, severity, effect in (("a", "warning", 1), ("b", "warning", -7), ("c", "stop", 0), ("d", "note", 20)):
        (checks / f"{code}.sql").write_text(
            f"select site, '{severity}' as severity, '<b>{code}</b>.' as message, '' as remedy, {effect} as effect_pct "
            "from sites"
        )
    page = Warehouse(example.path, custom=tmp_path).report("summary", tmp_path / "s.html", site="lhb")
    text = text_of(page)
    assert "P50 and P90 are withheld. <b>c</b>." in text
    assert not re.search("MWh|capacity factor", text)
    assert re.findall(r'data-code="(\w)"', page.read_text(encoding="utf-8")) == ["c", "b", "a", "d"]


def test_a_meter_alone_gives_a_yield_and_its_own_availability(example, warehouse, tmp_path):
    months = example.sql("select month, energy_mwh from monthly where series = 'lhb/T1'")
    warehouse.load("meter", months.with_columns(availability_loss_mwh=months["energy_mwh"] / 24), site="m")
    warehouse.load("reanalysis", example.path.parents[1] / "era5.csv", site="m", dataset="era5")
    text = text_of(warehouse.report("summary", tmp_path / "s.html", site="m"))
    for words in ("Meter from 1 January 2018", "Expect 4,", "96.0% by energy", "The closest is ERA5", "SCADA records"):
        assert words in text
    assert "m/s" not in text.partition("Findings")[0]


def test_it_links_only_to_reports_on_its_site_that_lie_beside_it(example, farm, tmp_path):
    def links(name="lhb-summary.html"):
        return re.findall(r'<a href="([^#"]+)"', example.write(farm, tmp_path / name).read_text(encoding="utf-8"))

    assert links() == []
    (tmp_path / "my #1.html").write_text("<title>Long-term yield: lhb</title>")
    (tmp_path / "lhb-quality.html").write_text("<title>Data quality: hill</title>")
    (tmp_path / "lhb-energy.pdf").write_text("%PDF")
    assert links() == ["my%20%231.html", "lhb-energy.pdf"]
    assert links("elsewhere/lhb-summary.html") == []


def test_it_prints_on_two_pages(example, farm, tmp_path):
    assert len(pypdf.PdfReader(example.write(farm, tmp_path / "s.pdf")).pages) == 2


def test_a_pass_fits_the_yield_once_for_its_reports_and_its_index(example, farm, tmp_path, monkeypatch):
    shutil.copy(example.path, tmp_path / "w.duckdb")
    reports = "".join(f"[[report]]\nkind = '{k}'\nsite = 'lhb'\noutput = '{k}.json'\n" for k in ("yield", "summary"))
    (tmp_path / "p.toml").write_text(f"warehouse = 'w.duckdb'\n{reports}")
    kept = []
    monkeypatch.setattr(
        Workspace,
        "materialize",
        lambda self, name, sql, keep=Workspace.materialize: (kept.append(name), keep(self, name, sql)),
    )
    assert run_pass(read_project(tmp_path / "p.toml")).problems == []
    assert kept.count("yield_fit") == 1
    [written] = json.loads((tmp_path / "summary.json").read_text())["tables"]["assessment"]
    assert written["capacity_factor"] == pytest.approx(farm.tables["assessment"][0]["capacity_factor"])
