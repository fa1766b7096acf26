"""The validation report, on La Haute Borne and on small sites that lack something."""

import html
import json
import re
import shutil

import numpy as np
import pytest

from support import rows, stamps, text_of, write_csv
from windetl.api import Warehouse


def small_site(cli, tmp_path, site="s", hours=240, model_start="2020-01-01", kind="scada"):
    wind = 8 * np.random.default_rng(6).weibull(2, hours)
    columns = {"power_kw": np.interp(wind, [3, 13], [0, 2000])} if kind == "scada" else {}
    measured = write_csv(tmp_path / "T$1$.csv", time=stamps(hours, 60), wind_speed=wind, **columns)
    model = write_csv(tmp_path / "m.csv", time=stamps(hours, 60, model_start), ws_50m=wind / 1.25)
    cli.ok("load", kind, measured, "--site", site)
    cli.ok("load", "reanalysis", model, "--site", site, "--dataset", "<i>m</i>", "--stamp", "start")


def test_la_haute_borne(lhb, tmp_path):
    page = lhb.report("validation", tmp_path / "lhb.html", site="lhb")
    text = text_of(page)
    assert "Use MERRA-2 50 m." in text
    assert "the ratio of the means" in text
    assert "0.84correlation over 1 h" in text
    assert "jumps with the seasons" in text
    assert "again with --ignore-offsets" in text
    assert not re.search(r"(src|href)=\"(?!data:|#)", page.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def on_time(lhb_utc):
    return lhb_utc.compute("validation", site="lhb").tables


def test_the_clock_warning_is_gone_with_the_offsets_ignored(on_time):
    assert on_time["clock"] == []


def test_one_stray_hour_makes_no_year(on_time):
    assert max(row["last_ts"] for row in on_time["series"] if row["is_measured"]).year == 2016
    assert sorted(row["year"] for row in on_time["measured_years"]) == [2014] * 5 + [2015] * 5


def test_the_calibrations_shown_are_the_chosen_models_and_the_best_of_the_other_dataset(on_time):
    shown = [row["reference"] for row in on_time["calibrations"] if row["is_rival"]]
    assert (shown, len(on_time["calibrations"])) == (["merra2 50 m"] * 4 + ["era5 100 m"], 16)


def test_the_climate_report_recommends_the_same_model_though_another_is_more_alike(lhb_utc, on_time, tmp_path):
    site = Warehouse(shutil.copy(lhb_utc.path, tmp_path))
    site.set_settings("lhb", {"z0": 0.1})
    findings = " ".join(json.loads(site.report("climate", tmp_path / "c.json", site="lhb").read_bytes())["findings"])
    assert on_time["ranking"][0]["reference"] == "merra2 50 m"
    assert re.findall(r"Use .*? m\b", findings) == ["Use MERRA-2 50 m"]
    assert "of ERA5 100 m look most like the site's" in findings
    assert "does not change the choice" in findings


def test_a_short_unrated_site_is_warned_of_and_its_names_stay_text(cli, warehouse, tmp_path):
    site = "<script>'x' $site</script>"
    small_site(cli, tmp_path, site)
    page = tmp_path / "r.html"
    cli.ok("report", "validation", "--site", site, "-o", page)
    source, text = page.read_text(encoding="utf-8"), text_of(page)
    assert "<script>" not in source
    assert "<i>m" not in source
    for words in (
        site,
        "share only 10 days",
        "rated power is unknown",
        "Scale its speeds by 1.250",
        "no whole calendar",
    ):
        assert words in text
    folded = html.unescape(re.search(r"<pre>(-- Each model against.*?)</pre>", source, re.DOTALL)[1])
    assert len(rows(warehouse, folded)) == 1


def test_a_mast_without_power(cli, tmp_path):
    small_site(cli, tmp_path, kind="mast")
    cli.ok("report", "validation", "--site", "s", "-o", tmp_path / "r.html")
    text = text_of(tmp_path / "r.html")
    assert "Scale its speeds by 1.250, the ratio of the means" in text
    assert "capacity factor" not in text.lower()


@pytest.mark.parametrize(
    ("options", "words"),
    [({"model_start": "2010-01-01"}, "(2010-01-01 to 2010-01-10) do not overlap"), ({"hours": 20}, "fewer than 30")],
)
def test_too_little_overlap_is_refused(cli, tmp_path, options, words):
    small_site(cli, tmp_path, **options)
    assert words in cli.refused("report", "validation", "--site", "s", "-o", tmp_path / "r.html")
    assert not (tmp_path / "r.html").exists()


def test_a_reanalysis_of_another_place_is_not_leant_on(cli, warehouse, tmp_path):
    random, days = np.random.default_rng(7), stamps(400, 1440)
    measured = write_csv(tmp_path / "a.csv", time=days, wind_speed=3 + 5 * random.weibull(2, 400))
    cli.ok("load", "mast", measured, "--site", "s")
    model = write_csv(tmp_path / "m.csv", time=days, ws_50m=3 + 5 * random.weibull(2, 400))
    cli.ok("load", "reanalysis", model, "--site", "s", "--dataset", "m")
    text = text_of(warehouse.report("validation", tmp_path / "r.html", site="s"))
    assert "No model follows this site well" in text
    assert "Scale its speeds" not in text
    assert rows(warehouse, "from anemometer_ratios") == []
