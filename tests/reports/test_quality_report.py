"""The quality report, and the gaps, stops and drift behind it."""

import re
import shutil
from datetime import datetime

import numpy as np
import pytest

from quality_sites import breeze, stacked, turbine, weather
from support import rows, stamps, write_csv
from windetl.api import Warehouse

HOURS = 731 * 24


def text_of(warehouse, folder, site):
    warehouse.report("quality", folder / "quality.html", site=site)
    page = (folder / "quality.html").read_text(encoding="utf-8")
    return " ".join(re.sub(r"<(style|pre)>.*?</\1>|<[^>]*>", "", page, flags=re.DOTALL).split())


@pytest.fixture(scope="module")
def farm(tmp_path_factory, empty_warehouse):
    """Four hourly turbines over two years. A has gaps, B a stop through a calm day, C drifts, and D has seasons."""
    folder = tmp_path_factory.mktemp("quality")
    warehouse = Warehouse(shutil.copy(empty_warehouse, folder / "farm.duckdb"))
    speed = weather(HOURS, 3, memory=0.95)
    speed[2390:2490] = breeze(100, 9)
    speed[2415:2460] = breeze(45, 1.6)
    times = stamps(HOURS, 60)
    turbines = {name: {"time": times} | turbine(speed, seed) for seed, name in enumerate(["A", "B", "C", "<i>D"])}
    gappy = list(turbines["A"]["wind_speed"])
    for start, stop in ((100, 105), (203, 209), (1000, 1072), (HOURS - 10, HOURS)):
        gappy[start:stop] = [None] * (stop - start)
    turbines["A"]["wind_speed"] = gappy
    turbines["B"]["power_kw"][2400:2480] = -2
    turbines["B"]["power_kw"][2483:2485] = -2
    turbines["C"]["wind_speed"][15000:] *= 0.94
    turbines["<i>D"]["wind_speed"] *= 1 + 0.04 * np.cos(2 * np.pi * np.arange(HOURS) / 8766)
    path = write_csv(folder / "scada.csv", **stacked(turbines))
    path.write_text(path.read_text(encoding="utf-8") + "A,never,5,5,5,5\n", encoding="utf-8")
    warehouse.load("scada", path, site="s")
    model = np.abs(1.1 * speed + np.random.default_rng(9).normal(0, 1, HOURS)).round(2)
    warehouse.load(
        "reanalysis", write_csv(folder / "m.csv", time=times, ws_100m=model), site="s", dataset="era5", stamp="start"
    )
    path = write_csv(folder / "x.csv", Sensor=["Z9"], Start="2020-01-01 00:00", Stop="2020-01-02 00:00", Reason="typo")
    warehouse.load("exclusions", path, site="s")
    return warehouse


def test_gaps_of_six_hours_are_found_to_the_reading(farm):
    times = stamps(HOURS + 1, 60)
    assert rows(farm, "select series, start_ts, stop_ts, duration_h from speed_gaps order by all") == [
        ("s/A", times[start], times[stop], stop - start)
        for start, stop in ((203, 209), (1000, 1072), (HOURS - 10, HOURS))
    ]


def test_the_calendar_counts_the_months_at_either_end_in_full(warehouse, tmp_path):
    times = stamps(96, 60, "2020-01-30")
    speed = [None if 60 <= i < 72 else v for i, v in enumerate(breeze(96, 8))]
    warehouse.load("mast", write_csv(tmp_path / "mast.csv", time=times, Spd80m=speed), site="s")
    tables = warehouse.compute("quality", site="s").tables
    assert [month["coverage_pct"] for month in tables["calendar"]] == pytest.approx([100 * 2 / 31, 100 * 1.5 / 29])
    assert [day["coverage_pct"] for day in tables["coverage"]] == pytest.approx([100, 100, 50, 100])
    assert [(sensor["valid_pct"], sensor["missing_pct"]) for sensor in tables["sensors"]] == [(87.5, 12.5)]


def test_one_stray_hour_makes_no_month_in_the_calendar(warehouse, tmp_path):
    hours = 31 * 24 + 1
    warehouse.load("mast", write_csv(tmp_path / "m.csv", time=stamps(hours, 60), Spd80m=breeze(hours, 8)), site="s")
    assert list(warehouse.compute("quality", site="s").tables["calendar"]) == [
        {"year": 2020, "month": 1, "coverage_pct": pytest.approx(100)}
    ]


def test_a_lull_does_not_end_a_stop_but_production_does(farm):
    assert rows(farm, "select series, start_ts, duration_h, windy_h from turbine_stops order by all") == [
        ("s/B", datetime(2020, 4, 10), 80, 35),
        ("s/B", datetime(2020, 4, 13, 11), 2, 2),
    ]


def test_drift_is_pinned_on_the_sensor_that_moved_and_seasons_are_not_drift(farm):
    found = rows(
        farm, "select series, ratio_change_pct, is_drifting from anemometer_drift where yardstick = 'neighbours'"
    )
    assert [name for name, _, is_drifting in found if is_drifting] == ["s/C"]
    expected = {"s/A": 0, "s/B": 0, "s/C": -6, "s/<i>D": 0}
    assert {name: change for name, change, _ in found} == pytest.approx(expected, abs=1.5)


def test_the_findings_say_what_was_planted(farm, tmp_path):
    text = text_of(farm, tmp_path, "s")
    for finding in (
        "The speed of C has drifted",
        "The exclusions for Z9 match no loaded turbine",
        "1 row of the files could not be stored",
        "The longest gap lasts 3.0 days from 11 February 2020, at A.",
        "in 2 stops. B stands longest",
        "The clock agrees with ERA5 100 m.",
        "&lt;i&gt;D",
    ):
        assert finding in text


def test_a_lone_anemometer_drifts_against_the_reanalysis(warehouse, tmp_path):
    speed = weather(HOURS, 4, memory=0.95)
    times = stamps(HOURS, 60)
    worn = (speed * np.where(np.arange(HOURS) > 8784, 0.9, 1)).round(2)
    warehouse.load("mast", write_csv(tmp_path / "mast.csv", time=times, Spd80m=worn), site="s")
    daily = speed.reshape(-1, 24).mean(axis=1).round(2)
    warehouse.load("reanalysis", write_csv(tmp_path / "m.csv", time=times[::24], ws_50m=daily), site="s", dataset="m")
    text = text_of(warehouse, tmp_path, "s")
    assert "has drifted by 10.0%. Spd80m now reads lower against the reanalysis" in text
    assert "The clock cannot be judged" in text
    assert "Stops and curtailment" not in text


@pytest.mark.parametrize(("count", "step_minutes"), [(1, 10), (300, 10), (40, 1440)])
def test_a_short_record_with_no_rating_and_no_reanalysis_gives_reasons(warehouse, tmp_path, count, step_minutes):
    path = write_csv(tmp_path / "t.csv", time=stamps(count, step_minutes), **turbine(breeze(count, 8), 1))
    warehouse.load("scada", path, site="s", turbine="T")
    text = text_of(warehouse, tmp_path, "s")
    assert "100.0% of the record has a valid speed." in text
    assert "The clock cannot be checked without a reanalysis. Drift cannot be judged" in text
    assert not re.search(r"\b(nan|None|inf)\b(?! of)", text)


def test_a_site_without_measurements_is_refused(cli, tmp_path):
    cli.ok("site", "s", "--set", "lat=50")
    assert "has no measurements" in cli.refused("report", "quality", "--site", "s", "-o", tmp_path / "q.html")


def test_la_haute_borne_is_warned_of_its_clock(lhb, tmp_path):
    text = text_of(lhb, tmp_path, "lhb")
    assert "The clock of the measurements jumps with the seasons" in text
    assert "again with --ignore-offsets." in text
    assert text.count("Warning.") == 1


def test_many_files_are_summed_up_in_the_sources(warehouse, tmp_path):
    for day in range(1, 26):
        write_csv(tmp_path / f"{day}.csv", time=stamps(12, start=f"2020-01-{day:02}"), Spd40m=range(3, 15))
    warehouse.load("mast", tmp_path / "*.csv", site="s")
    text = text_of(warehouse, tmp_path, "s")
    assert "25 files: mast, 300 rows. Assumed for several or all: the stamps are in UTC" in text
