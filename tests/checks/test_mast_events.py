"""Ordinary things happen to a mast, and its yield stays right or says why not."""

import re
import shutil
from datetime import datetime

import numpy as np
import polars as pl
import pytest

from support import built_once, row, rows, stamps, write_csv
from windetl.api import Warehouse
from windetl.database.connect import connect
from windetl.database.scope import Scope
from windetl.fits.masts.combination import fit_mast

# What the leading sensor alone gives on the untouched mast.
P50_MWH = 14103
CODES = {"sensor_disagreement", "speed_scale", "curve_cut_short"}
SPEEDS = [f"Spd{height}m{boom}" for height in (80, 60, 40) for boom in "NS"]
stamp, TOP = pl.col("Timestamp"), pl.col("Spd80mN")
DECEMBER, MARCH, SEPTEMBER = datetime(2016, 12, 1), datetime(2017, 3, 1), datetime(2017, 9, 1)


@pytest.fixture(scope="module")
def mast(shared_data):
    path = shared_data / "mast" / "brightwind" / "demo_data.csv.gz"
    table = pl.read_csv(path, try_parse_dates=True, infer_schema_length=None)
    return table.select("Timestamp", *SPEEDS, "Dir78mS", "Dir58mS", "Dir38mS", "T2m", "P2m")


@pytest.fixture(scope="module")
def bare_site(shared_data, tmp_path_factory, empty_warehouse):
    def build(folder):
        warehouse = Warehouse(shutil.copy(empty_warehouse, folder / "site.duckdb"))
        warehouse.set_settings("m", {"hub_height_m": 80})
        warehouse.load("reanalysis", shared_data / "mast/brightwind/MERRA-2_NE.csv.gz", site="m", dataset="merra2")
        warehouse.load("power-curve", shared_data / "curves" / "g132.csv", site="m")

    return built_once(tmp_path_factory, "mast-site", build) / "site.duckdb"


@pytest.fixture
def site(bare_site, tmp_path):
    return Warehouse(shutil.copy(bare_site, tmp_path / "site.duckdb"))


def assess(site, table, *checks):
    """Load a mast, and return its P50 over the untouched one's, its findings by code, and its shear."""
    table.write_parquet(path := site.path.with_name("mast.parquet"))
    site.load("mast", path, site="m")
    queries = [
        "select net_mwh from yield_summary",
        " union all ".join(f"from check_{code}" for code in (*CODES, "rebuilt_wind", *checks)),
        "from hub_shear",
    ]
    with connect(site.path) as session, session.scoped(Scope.of("m")):
        session.prepare(queries)
        [summary], found, shear = map(session.rows, queries)
    assert len(found) == len({finding["code"] for finding in found})
    print(f"P50 {summary['net_mwh'] / P50_MWH - 1:+.1%}", [(f["code"], f["effect_pct"]) for f in found])
    return summary["net_mwh"] / P50_MWH, {finding["code"]: finding for finding in found}, next(iter(shear), None)


def right():
    return pytest.approx(1, abs=0.03)


def slowed(start=datetime(2016, 6, 1)):
    return TOP * (1 - 0.08 * ((stamp - start).dt.total_days() / 365).clip(0, 1))


def without_cups(table):
    noise = pl.Series(np.random.default_rng(1).uniform(0.2, 0.5, len(table)).round(3))
    return table.with_columns(Spd80mN=pl.when(stamp >= MARCH).then(noise).otherwise(TOP))


def test_the_untouched_mast_is_quiet_and_its_shear_is_without_the_shadow(site, mast):
    p50, found, shear = assess(site, mast)
    assert (p50, found) == (pytest.approx(1, abs=0.01), {})
    assert shear["shear_exponent"] == pytest.approx(0.119, abs=0.003)
    assert shear["pair_exponents"][::2] == pytest.approx([0.097, 0.217], abs=0.003)
    assert shear["shear_sd"] == pytest.approx(np.std(shear["pair_exponents"], ddof=1))
    assert row(site, "select shear_exponent from mast_shear") == pytest.approx([0.143], abs=0.001)


def test_a_sensor_that_reads_high_throughout_is_left_out_unless_it_is_named(site, mast):
    high = mast.with_columns(TOP * 1.1)
    p50, found, _ = assess(site, high)
    assert (p50, found["sensor_disagreement"]["subject"]) == (right(), "Spd80mN")
    assert found["sensor_disagreement"]["effect_pct"] == pytest.approx(12, abs=2.5)
    site.set_settings("m", {"yield_series": "Spd80mN"})
    p50, found, _ = assess(site, high)
    assert p50 == pytest.approx(1.12, abs=0.01)
    assert (found["sensor_disagreement"]["severity"], found["sensor_disagreement"]["effect_pct"] < -9) == (
        "warning",
        True,
    )


def test_a_deep_shadow_in_the_prevailing_wind_is_left_out(site, mast):
    shadow = 1 - 0.3 * (1 - (pl.col("Dir38mS") - 210).abs() / 30).clip(0, 1)
    p50, found, shear = assess(site, mast.with_columns(pl.col(SPEEDS[::2]) * shadow))
    assert (p50, found) == (right(), {})
    assert shear["shear_exponent"] == pytest.approx(0.119, abs=0.01)


def test_a_sensor_that_slows_is_dropped_from_when_it_does(site, mast):
    p50, found, shear = assess(site, mast.with_columns(slowed()))
    assert (p50, found["sensor_disagreement"]["subject"]) == (right(), "Spd80mN")
    assert shear["shear_exponent"] == pytest.approx(0.119, abs=0.01)
    assert row(site, "select first_ts between '2016-06-01' and '2016-11-01', is_dropped from mast_faults") == (
        True,
        True,
    )


def test_lost_cups_are_named_and_not_blamed_on_the_clock(site, mast):
    p50, found, _ = assess(site, without_cups(mast), "shifted_reference", "weak_reference", "wrong_clock")
    assert (p50, "weak_reference" in found) == (right(), False)
    assert found["sensor_disagreement"]["message"].startswith(
        "Spd80mN stalled. From 1 March 2017 to 23 November 2017, Spd80mN read next"
    )
    # All the file's stamps are two hours late, with the cups or without.
    assert "shifted by 2 h to match the measurements. Their stamps look late" in found["shifted_reference"]["message"]
    assert re.match(r"The clock of the measurements is 1\d\d minutes late", found["wrong_clock"]["message"])


@pytest.mark.parametrize("copied", [True, False])
def test_a_top_pair_that_was_lower_at_first_is_told_with_its_effect(site, mast, copied):
    lower = {f"Spd80m{b}": pl.col(f"Spd60m{b}") if copied else pl.col(f"Spd80m{b}") * 0.75**0.143 for b in "NS"}
    moved = mast.with_columns(
        pl.when(stamp < DECEMBER).then(was).otherwise(name).alias(name) for name, was in lower.items()
    )
    p50, found, _ = assess(site, moved)
    assert found["sensor_disagreement"]["subject"] == "Spd80mN and Spd80mS"
    assert p50 * (1 + found["sensor_disagreement"]["effect_pct"] / 100) == right()


def test_a_dead_top_is_rebuilt_from_the_lower_sensors(site, mast):
    p50, found, _ = assess(site, mast.with_columns(pl.col(SPEEDS[:2]) * (stamp < DECEMBER)))
    assert (p50, found.keys()) == (pytest.approx(1, abs=0.015), {"rebuilt_wind"})


@pytest.mark.parametrize(("unit", "factor"), [("knots", 1.94384), ("mph", 2.23694)])
def test_speeds_in_another_unit_are_told(site, mast, unit, factor):
    p50, found, _ = assess(site, mast.with_columns(pl.col(SPEEDS) * factor))
    assert "--speed-unit" in found["speed_scale"]["remedy"]
    assert unit in found["speed_scale"]["message"]
    # A reanalysis cannot tell mph from knots, and the effect is that of knots.
    assert p50 * (1 + found["speed_scale"]["effect_pct"] / 100) == pytest.approx((factor / 1.94384) ** 1.2, rel=0.05)


def test_a_curve_that_stops_at_full_power_is_held_level(site, mast, shared_data, tmp_path):
    pl.read_csv(shared_data / "curves" / "g132.csv").filter(pl.col("ws") <= 14).write_csv(tmp_path / "g132.csv")
    site.load("power-curve", tmp_path / "g132.csv", site="m")
    p50, found, _ = assess(site, mast)
    assert (p50, found.keys()) == (right(), {"curve_cut_short"})
    power = np.interp(mast["Spd80mN"], *pl.read_csv(tmp_path / "g132.csv")["ws", "ad_1225"])
    above = power[mast["Spd80mN"] > 14].sum() / power.sum()
    assert found["curve_cut_short"]["effect_pct"] == pytest.approx(-100 * above, abs=1)


@pytest.mark.parametrize(("logged", "true", "is_told"), [(1.94, 1, True), (1, 1, False), (1.9, 1.9, False)])
def test_a_nacelle_wind_is_doubted_unless_its_power_bears_it_out(warehouse, tmp_path, logged, true, is_told):
    hours = stamps(4 * 8766, 60, "2017-01-01")
    model = np.abs(5 + np.convolve(np.random.default_rng(2).normal(0, 0.4, len(hours)), np.ones(24), "same"))
    speed = model[-3000:]
    power = np.interp(true * speed, [3, 8.5, 12], [0, 1000, 2000])
    warehouse.load(
        "scada", write_csv(tmp_path / "t.csv", time=hours[-3000:], speed=logged * speed, power=power), site="f"
    )
    warehouse.load("reanalysis", write_csv(tmp_path / "m.csv", time=hours, ws_100m=model), site="f", dataset="m")
    assert rows(warehouse, "select site from check_speed_scale") == [("f",)] * is_told


# Other masts are cut from the real one, and given to the fit alone.


def fit(table, names, vane="Dir38mS", step_s=600):
    sensors = [
        {
            "name": name,
            "rank": rank,
            "height_m": float(name[3:5]),
            "ts_s": table["Timestamp"].dt.epoch("s").to_numpy(),
            "speed_ms": table[name].to_numpy(),
            "direction_deg": table[vane].to_numpy() if vane else np.full(len(table), np.nan),
        }
        for rank, name in enumerate(names)
    ]
    return fit_mast(sensors, step_s)


LAYOUTS = {
    "two booms": SPEEDS,
    "one boom": SPEEDS[::2],
    "the other boom": SPEEDS[1::2],
    "two heights": [*SPEEDS[:2], *SPEEDS[4:]],
    "two sensors": SPEEDS[:4:2],
    "lower twins": SPEEDS[2:4],
}


@pytest.mark.parametrize("names", LAYOUTS.values(), ids=LAYOUTS)
def test_no_year_of_a_sound_mast_has_a_fault(mast, names):
    for month in (1, 5, 9):
        year = mast.filter(stamp.is_between(datetime(2016, month, 1), datetime(2017, month, 1)))
        hourly = year.group_by_dynamic("Timestamp", every="1h").agg(pl.col(SPEEDS).mean(), pl.col("Dir38mS").first())
        assert fit(year, names).faults + fit(hourly, names, step_s=3600).faults == []


@pytest.mark.parametrize("names", [SPEEDS, SPEEDS[::2], SPEEDS[:2]], ids=["two booms", "one boom", "twins"])
@pytest.mark.parametrize("event", ["slows", "falls", "stalls"])
def test_a_failing_top_sensor_is_mended_in_one_year_of_any_layout(mast, names, event):
    year = mast.filter(stamp.is_between(datetime(2016, 8, 1), datetime(2017, 8, 1)))
    spoiled = {
        "slows": year.with_columns(slowed(datetime(2016, 8, 1))),
        "falls": year.with_columns(TOP * (1 - 0.07 * (stamp > DECEMBER))),
        "stalls": without_cups(year),
    }[event]
    found = fit(spoiled, names)
    assert [(fault.sensors, fault.is_dropped) for fault in found.faults] == [(["Spd80mN"], True)]
    assert found.speed_ms.mean() == pytest.approx(year["Spd80mN"].mean(), rel=0.025)


@pytest.mark.parametrize("names", [SPEEDS, SPEEDS[::2]], ids=["two booms", "one boom"])
@pytest.mark.parametrize("wrong", ["Spd60mN", "Spd40mN"])
def test_a_lower_sensor_s_fault_is_not_laid_on_the_top(mast, names, wrong):
    sound = mast.filter(stamp < SEPTEMBER)
    found = fit(sound.with_columns(pl.col(wrong) * (1 - 0.08 * (stamp > DECEMBER))), names)
    assert [(fault.sensors, fault.wind_pct) for fault in found.faults] == [([wrong], 0)]


def test_twins_that_nothing_can_judge_are_averaged_and_told(mast):
    sound = mast.filter(stamp < SEPTEMBER)
    [fault] = fit(sound.with_columns(TOP * 1.1), SPEEDS[:2]).faults
    assert (fault.kind, fault.is_dropped, fault.wind_pct) == ("pair", False, pytest.approx(-5, abs=0.5))


def test_without_a_vane_the_shadow_is_still_left_out(mast):
    found = fit(mast, SPEEDS[2:], vane=None)
    assert found.faults == []
    assert found.speed_ms.mean() == pytest.approx(fit(mast, SPEEDS[2:]).speed_ms.mean(), rel=0.004)


def test_a_sensor_of_another_mast_is_no_twin(mast):
    elsewhere = mast.with_columns(Spd80mS=0.9 * TOP.shift(3))
    found = fit(elsewhere, SPEEDS[:2])
    assert (found.faults, found.speed_ms.mean()) == ([], pytest.approx(mast["Spd80mN"].mean(), rel=0.002))


@pytest.mark.parametrize("heights", [(80, 60), (80, 40, 10), (99, 80, 60, 40, 20)])
def test_seasons_and_nights_of_strong_shear_are_no_fault(mast, heights):
    random = np.random.default_rng(len(heights))
    season, night = (np.cos(2 * np.pi * part) for part in (stamp.dt.ordinal_day() / 365, stamp.dt.hour() / 24))
    weather = pl.Series(np.repeat(random.normal(0, 0.04, len(mast)), 500)[: len(mast)])
    exponent = 0.22 + 0.06 * season + 0.1 * night + weather
    speeds = {f"Spd{z}m": TOP * (z / 80) ** exponent * pl.Series(random.normal(1, 0.02, len(mast))) for z in heights}
    assert fit(mast.with_columns(**speeds), list(speeds)).faults == []


def test_the_shear_of_the_time_with_all_sensors_is_that_of_the_free_booms(mast):
    profile = fit(mast.filter(stamp < datetime(2017, 8, 11)), SPEEDS, vane="Dir78mS").profile
    slope, _ = np.polyfit(*np.log([[level.height_m, level.mean_speed_ms] for level in profile]).T, 1)
    assert slope == pytest.approx(0.118775, rel=0.01)


def test_daily_means_of_a_sound_mast_have_no_fault(mast):
    days = mast.filter(stamp < SEPTEMBER).group_by_dynamic("Timestamp", every="1d")
    assert fit(days.agg(pl.col(SPEEDS).mean(), pl.col("Dir38mS").first()), SPEEDS, step_s=86400).faults == []


def test_a_sensor_that_never_turns_does_not_lead(warehouse, tmp_path):
    speed = np.random.default_rng(3).uniform(5, 9, 600)
    warehouse.load("mast", write_csv(tmp_path / "m.csv", time=stamps(600), Spd80m=speed / 20, Spd60m=speed), site="s")
    assert row(warehouse, "select series, list_avg(fit.speed_ms) from mast_fit") == (
        "s/Spd60m",
        pytest.approx(speed.mean()),
    )
