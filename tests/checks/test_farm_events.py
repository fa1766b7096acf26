"""The yield under ordinary events: right within 3%, or with a finding that names the event and a case that is right."""

import json
import shutil
from dataclasses import dataclass
from datetime import datetime

import polars as pl
import pytest

import farm_events as ev
from farm_events import ALARMS, FROM_2015, FROM_JULY, ONE, POWER, TS, WINTER, power, renamed
from support import built_once, write_csv
from windetl.api import Warehouse

# The P50 of the untouched farm, as it was released.
P50 = 13080
QUERY = """select
    (select y from long_term_yield as y where horizon_years = 20) as levels,
    (select map(list(basis), list(p50_mwh)) from yield_cases) as cases,
    (select list(f) from site_findings_for_yield as f where severity != 'note') as findings,
    (select list(strftime(month, '%Y-%m')) from monthly_performance where is_low) as low_months,
    (select map(list(loss), list(loss_pct)) from yield_losses) as losses,
    (select energy_error_pct from yield_summary) as error_pct"""


@dataclass
class Outcome:
    levels: dict | None
    cases: dict | None
    findings: list
    low_months: list | None
    losses: dict | None
    error_pct: float

    @property
    def alarms(self):
        return {finding["code"] for finding in self.findings} & ALARMS

    @property
    def p50(self):
        return self.levels["p50_mwh"]

    def finding(self, code):
        return next(finding for finding in self.findings if finding["code"] == code)


def assess(warehouse):
    with warehouse.query(QUERY) as result:
        outcome = Outcome(*result.fetchall()[0])
    print(json.dumps([outcome.levels, outcome.cases, outcome.losses, sorted(outcome.alarms)]))
    return outcome


@pytest.fixture(scope="module")
def scada(lhb_files):
    return ev.read_scada(lhb_files)


@pytest.fixture(scope="module")
def references(lhb_files, empty_warehouse, tmp_path_factory):
    def build(folder):
        warehouse = Warehouse(shutil.copy(empty_warehouse, folder / "w.duckdb"))
        warehouse.load("reanalysis", lhb_files / "era5_wind_la_haute_borne.csv", site="lhb", dataset="era5")
        warehouse.load("reanalysis", lhb_files / "merra2_la_haute_borne.csv", site="lhb", dataset="merra2")

    return built_once(tmp_path_factory, "lhb-references", build) / "w.duckdb"


@pytest.fixture
def farm(references, lhb_files, tmp_path):
    """Returns a function that loads records beside the asset table and the reanalyses, and assesses them."""
    warehouse = Warehouse(shutil.copy(references, tmp_path))

    def load(frame, assets=lhb_files / "la-haute-borne_asset_table.csv", **options):
        if assets:
            warehouse.load("assets", assets, site="lhb")
        if isinstance(frame, pl.DataFrame):
            frame.rename({"id": "turbine"}).write_parquet(tmp_path / "scada.parquet")
            frame = tmp_path / "scada.parquet"
        warehouse.load("scada", frame, site="lhb", **options)
        return assess(warehouse)

    load.warehouse = warehouse
    return load


def truth(scada, edited):
    """The untouched P50 times the event's effect on the measured energy."""
    return pytest.approx(P50 * edited["P_avg"].sum() / scada["P_avg"].sum(), rel=0.03)


UNCHANGED = pytest.approx(P50, rel=0.03)


def test_the_untouched_farm_keeps_its_figures_and_raises_no_alarm(lhb_utc):
    found = assess(lhb_utc)
    assert found.p50 == pytest.approx(P50, rel=0.015)
    assert found.error_pct <= 4.1
    assert found.alarms == set()
    assert (found.levels["n_turbines"], found.levels["capacity_mw"]) == (4, 8.2)


@pytest.mark.parametrize("every", ["1h", "1d"])
def test_its_hourly_and_daily_means_are_right_and_quiet(farm, scada, every):
    found = farm(ev.averaged(scada, every))
    assert (found.p50, found.alarms) == (UNCHANGED, set())


@pytest.mark.parametrize(
    "edit",
    [
        lambda f: renamed(f, ONE & FROM_2015, pl.lit("WTG4")),
        lambda f: renamed(
            f, FROM_2015, pl.col("id").replace_strict({"R80711": "D", "R80721": "C", "R80736": "B", "R80790": "A"})
        ),
        ev.with_total,
    ],
    ids=["one new id", "all new ids", "a total"],
)
def test_ids_that_are_no_further_turbines(farm, scada, edit):
    found = farm(edit(scada))
    assert found.p50 == UNCHANGED
    assert "turbine_identity" in found.alarms
    assert (found.levels["n_turbines"], found.levels["capacity_mw"]) == (4, 8.2)


@pytest.mark.parametrize("suffixes", [["_rev2"], ["", "_rev2"]], ids=["in place of the first", "beside it"])
def test_a_revised_file_is_not_a_fifth_turbine(farm, scada, tmp_path, suffixes):
    (tmp_path / "files").mkdir()
    for (name, year), part in scada.group_by("id", TS.dt.year()):
        for suffix in suffixes if (name, year) == ("R80790", 2015) else [""]:
            part.drop("id").with_columns(POWER.round(1 if suffix else 3)).write_csv(
                tmp_path / "files" / f"{name}_{year}{suffix}.csv"
            )
    found = farm(tmp_path / "files")
    assert (found.p50, found.alarms) == (UNCHANGED, {"turbine_identity"})


def test_a_turbine_that_ends_is_no_part_of_the_farm(farm, scada):
    found = farm(scada.filter(~(ONE & FROM_2015)))
    assert (found.p50, found.alarms) == (truth(scada, scada.filter(~ONE)), {"turbine_ended"})
    assert found.levels["n_turbines"] == 3


def test_nor_is_one_that_is_excluded(farm, scada, tmp_path):
    farm.warehouse.load(
        "exclusions",
        write_csv(tmp_path / "x.csv", sensor=["R80790"], start="2000-01-01", stop="2030-01-01"),
        site="lhb",
    )
    found = farm(scada)
    assert (found.p50, found.alarms) == (truth(scada, scada.filter(~ONE)), set())


@pytest.mark.parametrize("late", [True, False], ids=["late", "mixed ratings"])
def test_a_larger_turbine_is_filled_by_its_own_share(farm, scada, tmp_path, late):
    whole = ev.larger(scada)
    assets = write_csv(
        tmp_path / "a.csv", turbine=["R80711", "R80721", "R80736", "R80790"], rated_kw=[2050] * 3 + [3450]
    )
    found = farm(whole.filter(~ONE | FROM_JULY) if late else whole, assets)
    assert (found.p50, found.alarms) == (truth(scada, whole), {"turbine_started"} if late else set())


def test_a_turbine_of_the_same_type_that_starts_late_is_filled(farm, scada):
    assert farm(scada.filter(~ONE | FROM_2015)).p50 == UNCHANGED


def test_the_asset_table_settles_each_id(farm, scada, tmp_path):
    edited = renamed(ev.with_total(scada), ONE & FROM_2015, pl.lit("WTG4"))
    edited = edited.filter((pl.col("id") != "R80736") | ~FROM_JULY).filter((pl.col("id") != "R80721") | FROM_2015)
    assets = write_csv(
        tmp_path / "a.csv",
        turbine=["R80711", "R80721", "R80736", "R80790", "WTG4", "PARK"],
        rated_kw=[2050] * 5 + [8200],
        commissioned=["", "2015-01-01", "", "", "", ""],
        retired=["", "", "2015-07-01", "", "", ""],
        same_as=["", "", "", "WTG4", "", "total"],
    )
    found = farm(edited, assets)
    assert (found.p50, found.alarms) == (truth(scada, scada.filter(pl.col("id") != "R80736")), set())


def test_zeros_before_commissioning_are_no_downtime(farm, scada):
    found = farm(power(scada, ONE & (datetime(2014, 7, 1) > TS), 0))
    assert (found.p50, found.alarms) == (UNCHANGED, {"turbine_started"})


@pytest.mark.parametrize(
    "edit",
    [
        lambda f: f.filter(~(ONE & WINTER)),
        lambda f: power(f, ONE & WINTER, None),
        ev.down_on_days,
        lambda f: f.filter(~TS.is_between(datetime(2014, 12, 1), datetime(2015, 2, 1), closed="left")),
    ],
    ids=["absent", "null", "days", "whole farm"],
)
def test_gaps_give_the_yield_both_ways(farm, scada, edit):
    found = farm(edited := edit(scada))
    assert found.alarms == {"missing_data"}
    assert found.cases["gaps_as_stops"] == truth(scada, edited)
    assert found.levels["p90_mwh"] < truth(scada, edited).expected


@pytest.mark.parametrize(
    "edit", [lambda f: f.filter(POWER > 0), lambda f: power(f, POWER <= 0, None)], ids=["rows", "power"]
)
def test_files_without_the_idle_times(farm, scada, edit):
    found = farm(edit(scada))
    assert (found.p50, found.alarms) == (UNCHANGED, {"missing_data"})


def test_frozen_power_is_a_gap(farm, scada):
    found = farm(power(scada, ONE & WINTER, 1500))
    assert found.alarms == {"frozen_power", "missing_data"}
    assert found.cases["gaps_as_stops"] == truth(scada, scada.filter(~(ONE & WINTER)))
    assert min(found.losses.values()) >= -0.1


@pytest.mark.parametrize(
    ("edit", "level", "since"),
    [(lambda f: power(f, FROM_2015, 0.75 * POWER), 0.75, "January 2015"), (ev.neighbour, 0.9, "2015")],
    ids=["a quarter less", "a neighbour"],
)
def test_a_lasting_change_is_dated_and_valued(farm, scada, edit, level, since):
    found = farm(edit(scada))
    assert since in found.finding("performance_change")["message"]
    assert found.cases["since_change"] == pytest.approx(level * P50, rel=0.03)


def test_one_turbine_that_gives_less_is_named(farm, scada):
    found = farm(power(scada, ONE & FROM_2015, 0.85 * POWER))
    assert found.finding("performance_change")["subject"] == "R80790"
    assert found.cases["since_change"] == truth(scada, power(scada, ONE, 0.85 * POWER))


def test_the_months_of_an_outage_are_named(farm, scada):
    found = farm(edited := power(scada, ONE & WINTER, 0))
    assert (found.p50, found.alarms) == (truth(scada, edited), set())
    assert {"2014-10", "2014-11", "2014-12", "2015-01", "2015-02", "2015-03"} <= set(found.low_months)


def test_a_ramp_of_availability_is_a_change_that_a_setting_settles(farm, scada):
    found = farm(ev.ramp(scada))
    assert found.alarms == {"performance_change"}
    assert found.cases["since_change"] == UNCHANGED
    farm.warehouse.set_settings("lhb", {"operating_loss_pct": 2})
    settled = assess(farm.warehouse)
    assert (settled.p50, settled.alarms) == (UNCHANGED, set())
    assert settled.levels["sigma_pct"] < min(7, 0.8 * found.levels["sigma_pct"])


@pytest.mark.parametrize(
    "edit", [ev.export_limit, lambda f: power(f, WINTER, POWER.clip(None, 600))], ids=["farm", "turbines"]
)
def test_a_limit_that_ended_is_a_loss(farm, scada, edit):
    found = farm(edit(scada))
    assert "curtailment" in found.alarms
    assert found.cases["uncurtailed"] == UNCHANGED


@pytest.mark.parametrize("rated", [True, False])
def test_a_cap_for_good_is_right_and_told(farm, scada, rated):
    edited = scada.with_columns(POWER.clip(None, 1200))
    found = farm(edited) if rated else farm(edited, assets=None)
    assert (found.p50, found.alarms) == (truth(scada, edited), {"curtailment"})
    assert not rated or found.cases["uncurtailed"] == UNCHANGED


def test_a_limit_that_never_repeats_is_known_by_its_set_point(farm, scada):
    hour = TS.dt.epoch("s") // 3600
    limited = scada.with_columns(power_setpoint_kw=pl.when(FROM_JULY).then(2050).otherwise(300 + hour * 7919 % 900))
    found = farm(limited.with_columns(POWER.clip(None, pl.col("power_setpoint_kw"))))
    assert "curtailment" in found.alarms
    assert found.cases["uncurtailed"] == UNCHANGED


def test_a_noise_mode_at_night_stays_right(farm, scada):
    edited = power(scada, ~TS.dt.hour().is_between(6, 21), POWER.clip(None, 900))
    found = farm(edited)
    assert found.p50 == truth(scada, edited)
    assert found.alarms <= {"curtailment"}


@pytest.mark.parametrize("where", [pl.lit(True), FROM_2015], ids=["throughout", "one year"])
def test_energy_under_the_name_of_power_gives_no_figure(farm, scada, where):
    found = farm(power(scada, where, POWER / 6))
    assert (found.levels, found.cases) == (None, None)
    assert found.finding("power_scale")["severity"] == "stop"
    assert "--power-as energy" in found.finding("power_scale")["remedy"]


def test_the_remedy_for_it_gives_the_yield(farm, scada):
    found = farm(scada.with_columns(POWER / 6), power_as="energy")
    assert (found.p50, found.alarms) == (UNCHANGED, set())


def test_a_step_in_one_reanalysis_is_seen_against_the_other(lhb_utc, tmp_path):
    warehouse = Warehouse(shutil.copy(lhb_utc.path, tmp_path))
    era5 = "series_id in (select series_id from stored_series where dataset = 'era5')"
    warehouse.sql(
        f"update readings set speed_ms = 0.94 * speed_ms where year(ts) in (2014, 2015) and {era5}", write=True
    )
    found = assess(warehouse)
    assert found.alarms == {"reference_step"}
    assert "2014" in found.finding("reference_step")["message"]


def test_a_year_of_zeros_in_a_lone_reanalysis_is_left_out(lhb_utc, tmp_path):
    warehouse = Warehouse(shutil.copy(lhb_utc.path, tmp_path))
    warehouse.set_settings("lhb", {"yield_datasets": "era5"})
    sound = assess(warehouse).p50
    warehouse.sql("update readings set speed_ms = 0 where year(ts) = 2005", write=True)
    assert assess(warehouse).p50 == pytest.approx(sound, rel=0.01)
    codes = [row["code"] for row in warehouse.compute("yield", site="lhb").findings]
    assert {"dead_reference", "single_reference"} <= set(codes)


def test_the_yield_and_variability_reports_give_one_uncertainty(lhb_utc):
    [basis] = lhb_utc.compute("variability", site="lhb").tables["basis"]
    [sigma] = lhb_utc.sql("select sigma_pct from long_term_yield where horizon_years = 10")["sigma_pct"]
    assert basis["now_pct"] == pytest.approx(sigma, abs=0.02)
    assert basis["floor_pct"] < basis["next_pct"] < sigma


def test_an_export_that_ends_for_most_turbines_retires_none(farm, scada):
    found = farm(scada.filter(ONE | ~FROM_JULY))
    assert (found.p50, found.levels["n_turbines"]) == (UNCHANGED, 4)
    assert "turbine_ended" in found.alarms


def test_another_real_turbine_raises_no_alarm(warehouse, shared_data):
    warehouse.load("scada", shared_data / "scada" / "penmanshiel_01.xlsx", site="p")
    found = warehouse.sql("select code, message from findings")
    assert set(found["code"]) & ALARMS == set()
