"""Zones, summer time, the order of dates, steps and what stamps mark."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from reading import read, refusal
from support import stamps, write_csv
from windetl.readers.series_tables import read_mast, read_point

pytestmark = pytest.mark.fast


@pytest.fixture
def table(tmp_path):
    def write(times, **columns):
        return write_csv(tmp_path / "t.csv", time=times, **({"ws": range(len(times)), "power": 100} | columns))

    return write


def local(times, zone):
    return [t.replace(tzinfo=UTC).astimezone(ZoneInfo(zone)).replace(tzinfo=None) for t in times]


@pytest.mark.parametrize("step", [10, 60])
@pytest.mark.parametrize(
    ("zone", "start"),
    [
        ("Europe/Paris", "2020-10-24 23:00"),
        ("Europe/Paris", "2020-03-28 23:00"),
        ("America/Chicago", "2020-11-01 05:00"),
    ],
)
def test_both_clock_changes(table, zone, start, step):
    times = stamps(24, step, start)
    result = read(table(local(times, zone)), tz=zone)
    assert result.rows["ts"].to_list() == times
    assert result["speed_ms"] == list(range(24))


def test_the_repeated_hour_by_turbine_newest_first_and_with_gaps(table):
    times = stamps(24, 10, "2020-10-24 23:00")
    clock = local(times, "Europe/Paris")
    both = read(table([t for t in clock for _ in "ab"], turbine=["a", "b"] * 24, ws=5), tz="Europe/Paris")
    assert both.rows["ts"].to_list() == times * 2
    assert read(table(clock[::-1]), tz="Europe/Paris")["speed_ms"] == list(range(24))[::-1]
    kept = [i for i in range(24) if i not in (7, 8, 15)]
    assert read(table([clock[i] for i in kept]), tz="Europe/Paris").rows["ts"].to_list() == [times[i] for i in kept]
    assert "an autumn hour repeats" in read(table(clock)).assumed


def test_a_time_that_the_clock_skips_is_rejected(table):
    result = read(table(stamps(6, 60, "2020-03-29")), tz="Europe/Paris")
    assert [(r.line, r.reason) for r in result.load_notes.rejects] == [(4, "the clock skips this time in Europe/Paris")]


def test_zones_and_offsets(table):
    path = table(["2020-07-01T12:00+01:00", "2020-07-01T12:10+01:00"])
    assert read(path, tz="Asia/Tokyo")["ts"][0] == "2020-07-01 11:00"
    for zone, expected in {"Etc/GMT-3": "09:00", "UTC-5": "17:00", "+05:30": "06:30", "europe/paris": "10:00"}.items():
        assert read(path, ignore_offsets=True, tz=zone)["ts"][0] == f"2020-07-01 {expected}"
    assert "--tz Mars/Olympus is not a time zone" in refusal(path, tz="Mars/Olympus")


def test_day_or_month_first(table):
    def spelled(times, form="%d/%m/%Y %H:%M"):
        return table([f"{t:{form}}" for t in times], ws=5)

    one_day = spelled(stamps(6, 10, "2020-04-03"))
    assert "3 April 2020 or 4 March 2020. Give --date-order dmy or mdy" in refusal(one_day)
    assert read(one_day, date_order="mdy")["ts"][0] == "2020-03-04 00:00"
    for form in ("%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%y-%m-%d %H:%M"):
        for times in (stamps(72, 60, "2020-04-03"), stamps(20 * 144, 10, "2020-04-01")):
            assert read(spelled(times, form)).rows["ts"].to_list() == times
    months = [datetime(2020 + i // 12, i % 12 + 1, 1) for i in range(30)]
    assert "--date-order" in refusal(spelled(months[:12], "%d/%m/%Y"))
    assert read(spelled(months, "%d/%m/%Y")).rows["ts"].to_list() == months


def test_one_mistyped_date_does_not_turn_the_others(table):
    texts = [f"{t:%m/%d/%Y %H:%M}" for t in stamps(240, 60, "2020-04-01")]
    texts[100] = "14/05/2020 04:00"
    result = read(table(texts, ws=5))
    assert (result["ts"][-1], len(result.load_notes.rejects)) == ("2020-04-10 23:00", 1)


def test_dates_that_a_spreadsheet_half_converted_are_refused(table):
    times = stamps(20 * 24, 60, "2020-04-01")
    texts = [f"{t:%Y-%d-%m %H:%M}" if t.day <= 12 else f"{t:%d/%m/%Y %H:%M}" for t in times]
    assert "swapped" in refusal(table(texts, ws=5))


def test_stamps_off_the_grid_and_at_the_end(table):
    times = stamps(12)
    jitter = [t + timedelta(seconds=s) for t, s in zip(times, [0, 1, -2, 3, 1, -1, 0, 2, 13, -1, 1, 1], strict=True)]
    result = read(table(jitter), stamp="end")
    assert result.rows["ts"].to_list() == [t - timedelta(minutes=10) for t in times]
    assert result.series[0].step_s == 600


def test_one_second_data_is_averaged(table):
    times = stamps(1300, 1 / 60)
    result = read(table(times, ws=[4, 8] * 650, wd=[350, 20] * 650), read_mast)
    assert result.series[0].step_s == 600
    assert result["speed_ms"] == [6, 6, None]
    assert result["direction_deg"][:2] == pytest.approx([5, 5])
    assert result.load_notes.rows_read == 1300


def test_fast_components_give_the_mean_speed_not_the_vector_mean(tmp_path):
    path = write_csv(tmp_path / "sonic.csv", time=stamps(600, 1 / 60), u=[3, -3] * 300, v=-4)
    result = read(path, read_mast)
    assert (result["speed_ms"], result["direction_deg"]) == ([5], [pytest.approx(0)])


def test_a_change_of_step(table):
    assert "split the file" in refusal(table(stamps(900) + stamps(300, 5, "2020-02-01"), ws=5))
    assert "but 1 h from 2020-02-01" in read(table(stamps(900) + stamps(300, 60, "2020-02-01"), ws=5)).assumed


def test_models_stamps(tmp_path):
    def model(times):
        return read(write_csv(tmp_path / "m.csv", time=times, u100=3, v100=4), read_point)

    assert model(stamps(3, 60)).series[0].sampling == "instant"
    centred = model(stamps(3, 60, "2020-01-01 00:30"))
    assert (centred.series[0].sampling, centred["ts"][0], centred["speed_ms"][0]) == ("mean", "2020-01-01 00:00", 5)
    assert "vector mean" not in centred.assumed
    monthly = model(["2020-01-16 12:00", "2020-02-15 12:00", "2020-03-16 12:00"])
    assert monthly["ts"] == ["2020-01-01 00:00", "2020-02-01 00:00", "2020-03-01 00:00"]
    assert "vector mean" in monthly.assumed
