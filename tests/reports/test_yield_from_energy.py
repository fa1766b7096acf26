"""The yield of a farm from its meter or its power alone, and what a meter adds to SCADA."""

import shutil
from datetime import date, datetime

import numpy as np
import polars as pl
import pytest

import farm_events
from farm_events import ONE, POWER, TS, WINTER
from support import built_once, row, rows, text_of, value, write_csv
from windetl.api import Warehouse
from windetl.errors import WindetlError
from windetl.fits.long_term.assessment import fit_yield
from yield_synthetic import RATED_KW, make_site, options, reference

P50 = "select p50_mwh from long_term_yield where horizon_years = 1"


def findings(warehouse):
    found = warehouse.sql("select code, severity, message, effect_pct from site_findings_for_yield")
    return {one["code"]: one for one in found.iter_rows(named=True)}


def alarms(found):
    return {code for code, one in found.items() if one["severity"] != "note"}


@pytest.fixture(scope="module")
def scada(lhb_files):
    return farm_events.read_scada(lhb_files).rename({"id": "turbine"}).filter(TS.dt.year().is_between(2014, 2015))


@pytest.fixture
def lhb_site(lhb_files, tmp_path_factory, tmp_path):
    """La Haute Borne with its two reanalyses, and nothing measured."""

    def build(folder):
        warehouse = Warehouse(folder / "lhb.duckdb")
        warehouse.load("reanalysis", lhb_files / "era5_wind_la_haute_borne.csv", site="lhb", dataset="era5")
        warehouse.load("reanalysis", lhb_files / "merra2_la_haute_borne.csv", site="lhb", dataset="merra2")

    return Warehouse(shutil.copy(built_once(tmp_path_factory, "lhb-without-scada", build) / "lhb.duckdb", tmp_path))


@pytest.fixture(scope="module")
def scada_p50(lhb_utc):
    return value(lhb_utc, "select net_mwh from yield_summary")


def totals(frame, every, share=1.0):
    return frame.group_by(TS.dt.truncate(every)).agg(energy_kwh=share * POWER.sum() / 6).sort("time")


def test_la_haute_borne_from_24_monthly_totals(lhb_site, scada, scada_p50, tmp_path):
    lhb_site.load("meter", totals(scada, "1mo"), site="lhb", rated_kw=8200)
    result = lhb_site.compute("yield", site="lhb")
    [summary], errors = result.tables["summary"], {r["method"]: r["energy_error_pct"] for r in result.tables["methods"]}
    assert summary["net_mwh"] == pytest.approx(scada_p50, rel=0.04)
    assert summary["energy_error_pct"] < min(8.6, errors["monthly regression on merra2"])
    # The published error of the regression on ERA5 is 11.9%.
    assert errors["monthly regression on era5"] == pytest.approx(11.9, abs=0.5)
    assert summary["mean_speed_ms"] is None
    assert {one["code"] for one in result.findings if one["severity"] != "note"} <= {"hindcast_trend"}
    assert "rest on the meter alone" in text_of(lhb_site.write(result, tmp_path / "yield.html"))


def test_la_haute_borne_from_power_alone(lhb_site, scada, scada_p50, tmp_path):
    lhb_site.load("scada", scada.drop("Ws_avg", "Wa_avg"), site="lhb", rated_kw=2050)
    result = lhb_site.compute("yield", site="lhb")
    [summary] = result.tables["summary"]
    assert summary["net_mwh"] == pytest.approx(scada_p50, rel=0.02)
    assert summary["energy_error_pct"] <= 4.5
    assert {one["code"] for one in result.findings if one["severity"] != "note"} <= {"hindcast_trend", "no_losses"}
    assert "power alone" in text_of(lhb_site.write(result, tmp_path / "yield.html"))


def test_the_meter_measures_the_loss_and_tells_a_gap_from_a_stop(lhb_site, scada, scada_p50, tmp_path):
    hourly = farm_events.averaged(scada.rename({"turbine": "id"}), "1h")
    lhb_site.load("scada", hourly.filter(~(ONE & WINTER)).rename({"id": "turbine"}), site="lhb", rated_kw=2050)
    everything = scada.rename({"turbine": "id"})

    lhb_site.load("meter", totals(everything, "1d", 0.98), site="lhb")
    assert value(lhb_site, "select loss_pct from electrical_loss") == pytest.approx(2, abs=0.05)
    ran = lhb_site.compute("yield", site="lhb")
    assert ran.tables["summary"][0]["net_mwh"] == pytest.approx(0.98 * scada_p50, rel=0.01)
    assert {one["code"] for one in ran.findings if one["severity"] != "note"} <= {"hindcast_trend", "sparse_speed"}

    lhb_site.unload(4)
    lhb_site.load("meter", totals(everything.filter(~(ONE & WINTER)), "1mo", 0.98), site="lhb")
    stood = lhb_site.compute("yield", site="lhb")
    left = everything.filter(~(ONE & WINTER))["P_avg"].sum() / everything["P_avg"].sum()
    assert stood.tables["summary"][0]["net_mwh"] == pytest.approx(0.98 * left * scada_p50, rel=0.01)
    steps = {step["step"]: step["energy_mwh"] for step in stood.tables["losses"]}
    assert sum(steps.values()) == pytest.approx(2 * steps["Net (P50)"])
    assert "the turbines stood still for that time" in text_of(lhb_site.write(stood, tmp_path / "yield.html"))


# A made-up farm with a known long term, and a small reanalysis.
SITE = make_site(3, 2008, 2019)
MEASURED = SITE.between("2017-01-01", "2020-01-01")
HOURS = pl.DataFrame({"time": SITE.ts.astype("M8[ms]"), "net": SITE.net_kw, "gross": SITE.gross_kw}).filter(MEASURED)
MONTHLY = (
    HOURS.group_by(TS.dt.truncate("1mo"))
    .agg(energy_kwh=6 * pl.col("net").sum(), gross=6 * pl.col("gross").sum())
    .sort("time")
)
TRUTH = SITE.mean_mwh(2008, 2019)
ENERGY = pl.col("energy_kwh")


@pytest.fixture
def farm(tmp_path_factory, tmp_path):
    def build(folder):
        frame = pl.DataFrame(
            {"time": SITE.ts.astype("M8[ms]"), "ws_100m": SITE.reference_ms, "wd_100m": SITE.direction_deg}
        )
        Warehouse(folder / "farm.duckdb").load(
            "reanalysis",
            frame.with_columns(temperature_c=10 + pl.col("ws_100m") / 100),
            site="a",
            dataset="era5",
            stamp="start",
        )

    return Warehouse(shutil.copy(built_once(tmp_path_factory, "small-reference", build) / "farm.duckdb", tmp_path))


def metered(farm, frame=MONTHLY, **more):
    farm.load("meter", frame.drop("gross", strict=False), site="a", **{"rated_kw": RATED_KW} | more)
    return farm


def in_months(months, factor):
    return MONTHLY.with_columns(ENERGY * pl.when(TS.dt.date().is_in(months)).then(factor).otherwise(1))


def test_losses_of_the_file_lead_from_gross_to_net(farm):
    lost = pl.col("gross") - ENERGY
    metered(farm, MONTHLY.with_columns(availability_loss_kwh=0.75 * lost, curtailment_kwh=0.25 * lost))
    share = 100 * (1 - MONTHLY["energy_kwh"].sum() / MONTHLY["gross"].sum())
    losses = farm.sql("select loss, basis, loss_pct from yield_losses where loss_pct > 0 order by rank").rows()
    assert losses == [
        ("Downtime", "meter", pytest.approx(0.75 * share)),
        ("Curtailment", "meter", pytest.approx(0.25 * share)),
    ]
    assert row(farm, "select p50_mwh, capacity_mw from long_term_yield limit 1") == (pytest.approx(TRUTH, rel=0.03), 2)


def test_an_outage_is_named_and_can_be_excluded(farm, tmp_path):
    outage = [date(2018, 11, 1), date(2018, 12, 1)]
    found = findings(metered(farm, in_months(outage, 0), tz="Europe/Paris"))["outlying_months"]
    assert "November 2018 (100% lower) and December 2018 (100% lower)" in found["message"]
    assert found["effect_pct"] == pytest.approx(
        100 * (MONTHLY["energy_kwh"].sum() / in_months(outage, 0)["energy_kwh"].sum() - 1), abs=1.5
    )
    farm.load(
        "exclusions",
        write_csv(tmp_path / "out.csv", start=["2018-11-01"], stop=["2019-01-01"], sensor="meter"),
        site="a",
    )
    assert rows(farm, "select count(*) from meter_periods where is_excluded") == [(2,)]
    assert alarms(findings(farm)) == set()
    assert value(farm, P50) == pytest.approx(TRUTH, rel=0.03)


@pytest.mark.parametrize(
    ("frame", "more", "code", "severity"),
    [
        (in_months([date(2018, 3, 1)], 1000), {}, "outlying_months", "stop"),
        (MONTHLY.with_columns(ENERGY / 1000), {}, "energy_scale", "stop"),
        (MONTHLY.filter(~TS.is_between(datetime(2018, 1, 1), datetime(2018, 3, 1))), {}, "missing_data", "warning"),
        (in_months(MONTHLY["time"].dt.date()[-10:].to_list(), 0.8), {}, "performance_change", "warning"),
        (MONTHLY.head(7), {}, "short_record", "warning"),
    ],
)
def test_what_is_wrong_with_the_totals_is_found(farm, tmp_path, frame, more, code, severity):
    result = metered(farm, frame, **more).compute("yield", site="a")
    assert {one["code"]: one["severity"] for one in result.findings}[code] == severity
    assert ("(P50, net)" in text_of(farm.write(result, tmp_path / "yield.html"))) == (severity != "stop")


def test_totals_that_are_dated_a_month_late_are_refused_with_advice_that_works(farm):
    late = MONTHLY.with_columns(TS.dt.offset_by("1mo"))
    with pytest.raises(WindetlError, match="--stamp end"):
        metered(farm, late).compute("yield", site="a")
    assert value(metered(farm, late, stamp="end"), P50) == pytest.approx(TRUTH, rel=0.03)


def test_a_second_meter_replaces_the_first_unless_both_are_named(farm):
    north, south = (MONTHLY.with_columns(ENERGY * share) for share in (0.4, 0.6))
    farm.set_settings("a", {"electrical_loss_pct": 2, "operating_loss_pct": 3})
    found = findings(metered(metered(farm, north), south))
    assert "50% higher" in found["meter_left_out"]["message"]
    assert "loss_counted_twice" in found
    metered(metered(farm, north, turbine="North"), south.slice(1), turbine="South")
    farm.unload(3)
    periods = farm.sql("select energy_kwh, reporting_share from meter_periods order by start_ts")
    assert periods["energy_kwh"].to_list()[1:] == pytest.approx(MONTHLY["energy_kwh"].to_list()[1:])
    assert periods["reporting_share"][0] == pytest.approx(0.4, abs=0.02)


def test_monthly_scada_gives_a_yield_and_a_meter_of_another_farm_is_not_used(farm):
    turbines = pl.concat([MONTHLY.select("time", ENERGY / 2, turbine=pl.lit(name)) for name in ("T1", "T2")])
    farm.load("scada", turbines, site="a", rated_kw=RATED_KW / 2)
    metered(farm, MONTHLY.with_columns(ENERGY * 1.5))
    assert "50% higher than the turbines'" in findings(farm)["meter_mismatch"]["message"]
    assert value(farm, P50) == pytest.approx(TRUTH, rel=0.03)


def test_energy_per_interval_without_wind_is_not_taken_for_power(farm):
    fine = HOURS.upsample("time", every="30m").select(
        "time", power=pl.col("net").forward_fill() / 6, turbine=pl.lit("T1")
    )
    farm.load("scada", fine.tail(12000), site="a", rated_kw=RATED_KW)
    assert findings(farm)["energy_scale"]["severity"] == "stop"


@pytest.mark.parametrize("unit", ["M", "D"])
def test_the_uncertainty_from_totals_holds_on_synthetic_farms(unit):
    """The truth is the mean of the ten years that follow the record."""
    errors, sigmas = [], []
    for seed in range(40):
        site, rng = make_site(seed, 2000, 2029), np.random.default_rng(seed)
        inside = site.between("2018-01-01", "2020-01-01")
        starts, period, counts = np.unique(
            site.ts[inside].astype(f"M8[{unit}]"), return_inverse=True, return_counts=True
        )
        power = (1 + 0.01 * rng.standard_normal()) * np.bincount(period, site.net_kw[inside]) / counts
        length, unknown = counts * site.step_s, np.full(len(counts), np.nan)
        measured = {
            "centre_s": starts.astype("M8[s]").astype(int) + length // 2,
            "length_s": length,
            "speed_ms": unknown,
        }
        measured |= {"gross_kw": power, "net_kw": power, "measured_kw": power, "exposure": np.ones(len(power))}
        fit = fit_yield(options(site, has_wind=False), measured, [reference(site, site.year < 2020)])
        errors.append(100 * (site.mean_mwh(2020, 2029) / fit.gross_mwh - 1))
        sigmas.append(np.sqrt(sum(t.sigma_pct**2 for t in fit.energy_budget if t.horizon_years in (None, 10))))
    z = np.array(errors) / sigmas
    # With 40 farms, the mean of unit normals is within 0.4 and their spread within 0.3 of 1, 99 times in 100.
    assert abs(z.mean()) < 0.4
    assert 0.7 < z.std() < 1.3
