"""The yield's views and report, on synthetic sites and on the real farm and mast."""

import shutil
from datetime import date

import numpy as np
import pytest
from scipy import stats

from support import built_once, write_csv
from windetl.api import Warehouse
from windetl.database.connect import connect
from windetl.database.scope import Scope
from windetl.errors import WindetlError
from windetl.fits.long_term import assessment
from windetl.rendering.html import render
from windetl.rendering.kinds import find_report
from windetl.rendering.run import run_report
from yield_synthetic import RATED_KW, make_site, turbine_kw

SITE = make_site(5, 2015, 2019, step_h=1, noise=0.25)
FARM = SITE.between("2019-01-01", "2019-11-01")
# The second turbine stands still for ten days of March, and has no data for ten days of May.
STOPPED = SITE.between("2019-03-05", "2019-03-15")
MISSING = SITE.between("2019-05-05", "2019-05-15")
CURVE_MS = np.arange(0, 25.0, 0.25)
TEN_MINUTES = np.repeat(SITE.ts[FARM], 6) + np.tile(600 * np.arange(6), FARM.sum())
MAST_MS = np.abs(np.repeat(SITE.speed_ms[FARM], 6) + 0.6 * np.random.default_rng(0).standard_normal(len(TEN_MINUTES)))


def report(warehouse, site, *views):
    """Return a site's report, its page, and the rows of further views."""
    with connect(warehouse.path) as session:
        result = run_report(session, find_report("yield", site=site, dataset=None), site=site, dataset=None)
        with session.scoped(Scope.of(site)):
            session.prepare(f"from {view}" for view in views)
            extra = {view: session.rows(f"from {view}") for view in views}
    return result.tables | extra | {"page": " ".join(render(result).split())}


@pytest.fixture(scope="module")
def sites(tmp_path_factory, empty_warehouse):
    def build(folder):
        warehouse = Warehouse(shutil.copy(empty_warehouse, folder / "sites.duckdb"))
        era5 = write_csv(
            folder / "era5.csv", time=SITE.ts, speed=SITE.reference_ms.round(3), direction=SITE.direction_deg.round(1)
        )
        turbines = [
            write_csv(
                folder / f"{name}.csv", time=SITE.ts[rows], turbine=name, speed=SITE.speed_ms[rows], power=kw[rows]
            )
            for name, rows, kw in (("A", FARM, SITE.gross_kw), ("B", FARM & ~MISSING, SITE.gross_kw * ~STOPPED))
        ]
        warehouse.set_settings("farm", {"electrical_loss_pct": 2, "other_loss_pct": 1, "long_term_years": 4})
        warehouse.load("scada", turbines, site="farm", rated_kw=RATED_KW)
        mast = write_csv(
            folder / "mast.csv", time=TEN_MINUTES, Spd80mN=MAST_MS, Spd40mN=MAST_MS * 0.5**0.2, Spd40mS=MAST_MS * 0.95,
            T2m=25 + np.sin(np.arange(len(MAST_MS)) / 20), P2m=900 + np.cos(np.arange(len(MAST_MS)) / 30),
        )  # fmt: skip
        warehouse.set_settings("mast", {"hub_height_m": 100, "planned_turbines": 3, "wake_loss_pct": 8})
        warehouse.load("mast", mast, site="mast")
        curve = write_csv(folder / "T2000.csv", speed=CURVE_MS, power=turbine_kw(CURVE_MS))
        warehouse.load("power-curve", curve, site="mast")
        for site in ("farm", "mast"):
            warehouse.load("reanalysis", era5, site=site, dataset="era5", stamp="start", height=100)

    return Warehouse(built_once(tmp_path_factory, "yield-sites", build) / "sites.duckdb")


@pytest.fixture(scope="module")
def farm(sites):
    return report(sites, "farm", "hindcast", "yield_losses")


def test_the_hindcast_gives_every_month_and_the_window_its_mean(farm):
    months = farm["hindcast"]
    assert [m["month"] for m in months] == np.arange("2015-01", "2020-01", dtype="M8[M]").tolist()
    truth = 2 * np.bincount(SITE.month.astype(int) - 45 * 12, SITE.gross_kw) / 1000
    assert np.mean(np.abs([m["gross_mwh"] for m in months] / truth - 1)) < 0.03
    p50 = sum(m["net_mwh"] for m in months[12:]) / 4
    assert [level["p50_mwh"] for level in farm["exceedance"]] == pytest.approx([p50] * 3)


def test_the_levels_follow_from_the_budget(farm):
    for level, column in zip(farm["exceedance"], ("one_year_pct", "ten_years_pct", "twenty_years_pct"), strict=True):
        sigma = np.linalg.norm([part[column] for part in farm["budget"] if not part["is_total"]])
        truth = stats.norm(level["p50_mwh"], level["p50_mwh"] * sigma / 100)
        assert [level[f"p{p}_mwh"] for p in (75, 90, 99)] == pytest.approx(truth.isf([0.75, 0.9, 0.99]))
    assert farm["exceedance"][0]["sigma_pct"] > farm["exceedance"][1]["sigma_pct"] > farm["exceedance"][2]["sigma_pct"]


def test_losses_reconcile_and_missing_data_is_not_downtime(farm):
    [summary], losses = farm["summary"], {item["loss"]: item for item in farm["yield_losses"]}
    gross, stopped, missing = (SITE.gross_kw[rows].sum() / 1000 for rows in (FARM, STOPPED, MISSING))
    assert summary["measured_mwh"] == pytest.approx(2 * gross - stopped - missing)
    assert summary["recorded_net_mwh"] == pytest.approx(2 * gross - stopped)
    # A stop cannot be told from a lull below good_wind_ms.
    seen = SITE.gross_kw[STOPPED & (SITE.speed_ms >= 5)].sum() / 1000
    assert losses["Downtime"]["recorded_mwh"] == pytest.approx(seen, rel=0.01)
    recorded = sum(item["recorded_mwh"] or 0 for item in losses.values())
    assert summary["recorded_gross_mwh"] - recorded == pytest.approx(summary["recorded_net_mwh"])
    assert summary["gross_mwh"] - sum(item["loss_mwh"] for item in losses.values()) == pytest.approx(summary["net_mwh"])
    assert summary["net_mwh"] / summary["gross_mwh"] == pytest.approx((1 - stopped / 2 / gross) * 0.98 * 0.99, abs=1e-3)


def test_the_month_of_the_stop_falls_short_and_that_of_the_gap_does_not(farm):
    months = {m["month"].month: m for m in farm["performance"]}
    assert [number for number, m in months.items() if m["is_low"]] == [3]
    assert months[5]["power_coverage"] == pytest.approx(1 - 5 / 31)
    assert abs(months[5]["deviation_pct"]) < 10
    assert "March 2019" in farm["page"]
    assert "The record is short: 304 days" in farm["page"]
    assert "holds only 4 years" in farm["page"]


def test_a_mast_is_sheared_and_run_through_its_curve_at_its_density(sites):
    mast = report(sites, "mast")
    [summary] = mast["summary"]
    assert [height["sensor"] for height in mast["shear"]] == ["Spd40mN and Spd40mS", "Spd80mN"]
    assert summary["hub_speed_ms"] / summary["mean_speed_ms"] == pytest.approx(1.25**0.2)
    density = 90000 / (287.05 * 298.15) * np.exp(-100 / 10400)
    hub_ms = MAST_MS * 1.25**0.2
    power = 3 * np.interp(hub_ms * np.cbrt(density / 1.225), CURVE_MS, turbine_kw(CURVE_MS)) * (hub_ms <= CURVE_MS[-1])
    expected = [power[TEN_MINUTES.astype("M8[M]") == np.datetime64(m["month"], "M")].mean() for m in mast["held_out"]]
    assert [m["measured_kw"] for m in mast["held_out"]] == pytest.approx(expected, rel=0.003)
    assert summary["net_mwh"] == pytest.approx(0.92 * summary["gross_mwh"])
    assert {"Wind measurement", "Shear to hub height", "Power curve and wind flow"} < {
        b["component"] for b in mast["budget"]
    }


def test_a_query_fits_its_own_site_once(sites, monkeypatch):
    calls, fit_yield = [], assessment.fit_yield
    monkeypatch.setattr(assessment, "fit_yield", lambda *a: calls.append(a[0]["has_power"]) or fit_yield(*a))
    for view, count in (("long_term_yield", 3), ("long_term_wind", 1), ("yield_losses", 10), ("hindcast", 60)):
        assert len(sites.sql(f"select * from {view} where site = 'farm'")) == count
    assert calls == [True] * 4


def test_changing_the_power_of_a_month_leaves_its_estimate_alone(sites, farm, tmp_path):
    changed = Warehouse(shutil.copy(sites.path, tmp_path / "changed.duckdb"))
    with changed.query("update readings set power_kw = 0.9 * power_kw where month(ts) = 7", write=True):
        pass
    with connect(changed.path) as session:
        after = session.rows("select * from held_out_months where site = 'farm' order by month")
    assert after[6]["measured_kw"] == pytest.approx(0.9 * farm["held_out"][6]["measured_kw"])
    assert after[6]["estimated_kw"] == pytest.approx(farm["held_out"][6]["estimated_kw"], rel=1e-6)
    assert after[7]["estimated_kw"] < 0.998 * farm["held_out"][7]["estimated_kw"]


def test_settings_choose_the_series_the_window_and_the_loss(sites, tmp_path):
    changed = Warehouse(shutil.copy(sites.path, tmp_path / "changed.duckdb"))
    changed.set_settings("farm", {"yield_series": "B", "long_term_end_year": 2017, "operating_loss_pct": 5})
    [summary] = report(changed, "farm")["summary"]
    assert (summary["series"], summary["first_year"], summary["last_year"]) == ("farm/B", 2015, 2017)
    assert summary["net_mwh"] / summary["gross_mwh"] == pytest.approx(0.95 * 0.98 * 0.99)
    assert summary["gross_mwh"] == pytest.approx(SITE.gross_kw[SITE.year <= 2017].sum() / 3000, rel=0.03)
    changed.set_settings("farm", {"yield_datasets": "ncep"})
    with pytest.raises(WindetlError, match=r"yield_datasets \(ncep\) names none"):
        report(changed, "farm")


def test_la_haute_borne_meets_its_targets(lhb_utc):
    lhb = report(lhb_utc, "lhb", "hindcast", "(select sum(energy_mwh) as mwh from annual where series = 'lhb farm')")
    errors = [abs(m["estimated_kw"] / m["measured_kw"] - 1) for m in lhb["held_out"]]
    assert len(errors) == 24
    assert lhb["summary"][0]["energy_error_pct"] == pytest.approx(100 * np.mean(errors))
    assert np.mean(errors) <= 0.054
    p50 = [case["p50_mwh"] for case in lhb["sensitivity"] if case["is_own"] and case["n_years"] in (10, 20)]
    assert 0.98 * np.mean(p50) == pytest.approx(12300, rel=0.05)
    assert (lhb["summary"][0]["first_year"], lhb["summary"][0]["last_year"]) == (1999, 2018)
    # MERRA-2 starts in January 1997, and ERA5 ends on 8 May 2020.
    assert [m["month"] for m in lhb["hindcast"]] == np.arange("1997-01", "2020-05", dtype="M8[M]").tolist()
    [[total]] = [rows for view, rows in lhb.items() if view.startswith("(")]
    assert lhb["summary"][0]["measured_mwh"] == pytest.approx(total["mwh"])
    assert sum(m["measured_mwh"] for m in lhb["performance"]) == pytest.approx(total["mwh"])
    assert len(lhb["methods"]) == 9
    assert lhb["page"].count("<img") == 5


def test_era5_alone_predicts_withheld_months_better_than_the_published_methods(lhb_utc):
    kept = "(year(ts) + month(ts)) % 2 = 0"
    scope = Scope(filters={"yield_readings": kept, "yield_references": "dataset = 'era5'"})
    with connect(lhb_utc.path) as session, session.scoped(scope):
        withheld = session.rows(
            """select abs(h.net_mwh / (24 * day(last_day(month)) * m.mean_power_kw / 1000) - 1) as error
            from hindcast as h join monthly as m using (month)
            where m.series = 'lhb farm' and m.complete and (year(month) + month(month)) % 2 = 1"""
        )
    print(f"error of withheld months {np.mean([m['error'] for m in withheld]):.4f}")
    assert len(withheld) == 12
    # The best of them on ERA5, the monthly regression, misses by 11.9% with 23 months to learn from.
    assert np.mean([m["error"] for m in withheld]) < 0.119 * 2 / 3


def test_the_real_mast_has_brightwinds_shear_and_long_term_mean(shared_data, warehouse):
    folder = shared_data / "mast" / "brightwind"
    warehouse.load("exclusions", folder / "demo_cleaning_file.csv", site="m")
    warehouse.load("mast", folder / "demo_data.csv.gz", site="m")
    warehouse.load("reanalysis", folder / "MERRA-2_NE.csv.gz", site="m", dataset="merra2")
    mast = report(warehouse, "m", "hindcast")
    assert [height["height_m"] for height in mast["shear"]] == [40, 60, 80]
    assert mast["shear"][0]["boom_exponent"] == pytest.approx(0.143, abs=0.001)
    assert mast["summary"][0]["mean_speed_ms"] == pytest.approx(7.59, rel=0.01)
    assert (mast["hindcast"][-1]["month"], mast["hindcast"][-1]["net_mwh"]) == (date(2017, 6, 1), None)
    assert mast["exceedance"] == []
    assert "It has no power curve" in mast["page"]


@pytest.mark.parametrize(
    ("scada_step_h", "era5_step_h", "stop", "words"),
    [
        (1, 24, "2019-07-01", "there are no methods by sector"),
        (24, 1, "2020-01-01", "in steps of 1 d"),
        (1, 6, "2019-05-01", "mostly from one part of the year"),
        (1, 24, "2019-01-06", "share 5 days, and 60 are needed"),
    ],
)
def test_an_odd_site_gets_a_report_or_a_reason(warehouse, tmp_path, scada_step_h, era5_step_h, stop, words):
    def means(name, rows, hours, **values):
        averaged = {column: series[rows].reshape(-1, hours).mean(axis=1) for column, series in values.items()}
        return write_csv(tmp_path / name, time=SITE.ts[rows][::hours], **averaged)

    values = {"speed": SITE.speed_ms, "power": SITE.net_kw}
    warehouse.load("scada", means("t.csv", SITE.between("2019-01-01", stop), scada_step_h, **values), site="odd")
    era5 = means("era5.csv", SITE.year >= 2017, era5_step_h, speed=SITE.reference_ms)
    warehouse.load("reanalysis", era5, site="odd", dataset="era5", stamp="start")
    try:
        odd = report(warehouse, "odd")
    except WindetlError as error:
        odd = {"page": str(error), "exceedance": []}
    assert words in odd["page"]
    for level in odd["exceedance"]:
        assert level["p50_mwh"] == pytest.approx(SITE.mean_mwh(2017, 2019), rel=0.05)
