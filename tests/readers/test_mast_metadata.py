"""IEA Task 43's periods, heights and calibrations, and the asset table's dates."""

import json
from datetime import datetime

import pytest

from support import rows, stamps, write_csv
from windetl.errors import WindetlError

CHANGE = "2020-01-03T00:00:00"
BEFORE, AFTER = {"date_from": "2019-12-01T00:00:00", "date_to": CHANGE}, {"date_from": CHANGE, "date_to": None}


def config(period, name="CH1", ignored=False, **more):
    columns = [{"column_name": name, "statistic_type_id": "avg", "is_ignored": ignored}]
    columns += [{"column_name": "X", "statistic_type_id": "sd"}, {"column_name": "Y", "statistic_type_id": "max"}]
    return {"column_name": columns, "measurement_units_id": "m/s"} | period | more


def point(*configs, height=80, **more):
    return {
        "name": "Spd",
        "measurement_type_id": "wind_speed",
        "height_m": height,
        "logger_measurement_config": configs,
    } | more


@pytest.fixture
def files(tmp_path):
    """Ten days of a logged 10, with a deviation of 1 and a maximum of 12."""

    def write(*points, loggers=(), name="CH1"):
        station = {"measurement_point": points, "logger_main_config": loggers}
        (tmp_path / "meta.json").write_text(json.dumps({"measurement_location": [station]}))
        return tmp_path / "meta.json", write_csv(tmp_path / "a.csv", time=stamps(240, 60), **{name: 10}, X=1, Y=12)

    return write


def stored(warehouse):
    return rows(
        warehouse,
        """select s.asset, s.height_m, round(r.speed_ms, 4), round(r.speed_sd_ms, 4), round(r.speed_max_ms, 4), count(*)
        from readings as r join series as s using (series_id) where s.kind = 'mast' group by all order by min(r.ts)""",
    )


def test_a_unit_holds_for_its_period(warehouse, files):
    warehouse.load("mast", files(point(config(AFTER), config(BEFORE, measurement_units_id="mph"))), site="m")
    assert stored(warehouse) == [("CH1", 80, 4.4704, 0.447, 5.3645, 48), ("CH1", 80, 10, 1, 12, 192)]


def test_an_entry_that_has_ended_does_not_apply(warehouse, files):
    ended = config({"date_from": "2018-01-01T00:00:00", "date_to": "2019-01-01T00:00:00"}, measurement_units_id="mph")
    summaries = warehouse.load("mast", files(point(ended)), site="m")
    assert stored(warehouse) == [("CH1", 80, 10, 1, 12, 240)]
    assert "outside the periods" in str(summaries[1].assumed)


def test_an_entry_that_ends_within_the_file_holds_for_a_day_more(warehouse, files):
    warehouse.load("mast", files(point(config(BEFORE, measurement_units_id="mph"))), site="m")
    assert [(row[2], row[5]) for row in stored(warehouse)] == [(4.4704, 73), (10, 167)]


def test_a_channel_that_moves_is_a_series_at_each_height(warehouse, files):
    warehouse.load("mast", files(point(config(AFTER)), point(config(BEFORE), height=40)), site="m")
    assert stored(warehouse) == [("CH1 40m", 40, 10, 1, 12, 48), ("CH1 80m", 80, 10, 1, 12, 192)]


def test_metadata_after_the_data_gives_the_height_of_their_time(warehouse, files):
    later = {"date_from": "2021-01-01T00:00:00"}
    meta, data = files(
        point(config(later, "WS")), point(config(BEFORE | {"date_to": later["date_from"]}, "WS"), height=40), name="WS"
    )
    warehouse.load("mast", data, site="m")
    warehouse.load("mast", meta, site="m")
    assert rows(warehouse, "select height_m from series where kind = 'mast'") == [(40,)]


def test_an_ignored_period_is_missing_and_said(warehouse, files):
    summaries = warehouse.load("mast", files(point(config(BEFORE, ignored=True), config(AFTER))), site="m")
    assert [(row[2], row[5]) for row in stored(warehouse)] == [(None, 48), (10, 192)]
    assert "CH1 is missing from 2019-12-01" in str(summaries[1].assumed)


def test_each_sensors_calibration_replaces_the_loggers(warehouse, files):
    first = [{"slope": 0.055, "offset": 0.3, "date_of_calibration": "2019-10-01"}]
    afterwards = [{"slope": 0.06, "offset": 0, "date_of_calibration": "2020-02-01"}]
    sensors = [BEFORE | {"calibration": afterwards + first}, AFTER | {"calibration": [{"slope": 0.05, "offset": 0.2}]}]
    logged = config(BEFORE | {"date_to": None}, slope=0.05, offset=0.2)
    warehouse.load("mast", files(point(logged, sensor=sensors)), site="m")
    # 10 m/s was (10 - 0.2) / 0.05 = 196 Hz, and 12 m/s 236 Hz.
    assert stored(warehouse) == [("CH1", 80, 11.08, 1.1, 13.28, 48), ("CH1", 80, 10, 1, 12, 192)]


def test_a_calibration_makes_no_calm_an_impossible_speed(warehouse, files, tmp_path):
    sensors = [{"calibration": [{"slope": 0.05, "offset": 0.1}]}]
    paths = files(point(config({}, slope=0.05, offset=0.2), sensor=sensors))
    write_csv(paths[1], time=stamps(4, 60), CH1=[5, 0, 0.05, -3], X=0, Y=6)
    warehouse.load("mast", paths, site="m")
    speeds = rows(warehouse, "select round(speed_ms::double, 4), flags from records order by ts")
    assert speeds == [(4.9, None), (0, None), (0, None), (-3.1, "speed_range")]


def test_an_absurd_calibration_is_not_applied(warehouse, files):
    sensors = [{"calibration": [{"slope": 0.5, "offset": 0.2}]}]
    summaries = warehouse.load("mast", files(point(config({}, slope=0.05, offset=0.2), sensor=sensors)), site="m")
    assert stored(warehouse) == [("CH1", 80, 10, 1, 12, 240)]
    assert "not applied" in str(summaries[0].assumed)


def test_the_clock_of_each_period(warehouse, files):
    loggers = [AFTER | {"offset_from_utc_hrs": 0}, BEFORE | {"offset_from_utc_hrs": 2}]
    warehouse.load("mast", files(point(config({})), loggers=loggers), site="m")
    assert rows(warehouse, "select min(ts), max(ts) from records") == [
        (datetime(2019, 12, 31, 22), datetime(2020, 1, 10, 23))
    ]


def test_a_change_of_what_the_stamps_mark(warehouse, files):
    loggers = [AFTER | {"timestamp_is_end_of_period": True}, BEFORE | {"timestamp_is_end_of_period": False}]
    paths = files(point(config({})), loggers=loggers)
    with pytest.raises(WindetlError, match="give --stamp"):
        warehouse.load("mast", paths, site="m")
    assert warehouse.load("mast", paths, site="m", stamp="start")[1].first_ts == datetime(2020, 1, 1)


def service(warehouse, tmp_path, text, **options):
    (tmp_path / "assets.csv").write_text(text)
    [summary] = warehouse.load("assets", tmp_path / "assets.csv", site="s", **options)
    query = "select commissioned::date::text, retired::date::text, same_as from stored_assets order by asset"
    return rows(warehouse, query), "\n".join(summary.assumed)


@pytest.mark.parametrize(
    "header",
    [
        "commissioned,retired,same_as",
        "COD,Decommissioned,Former name",
        "Commissioning date,Decommissioning Date,Same as",
        "Commercial Operations Date,Date of retirement,previous_id",
    ],
)
def test_time_in_service(warehouse, tmp_path, header):
    found, _ = service(
        warehouse, tmp_path, f"name,{header}\nA,03/04/2015,31/12/2019,-\nB,2016-02-01,,A\nC,2017,2019,C\n"
    )
    assert found == [("2015-04-03", "2019-12-31", None), ("2016-02-01", None, "A"), ("2017-01-01", "2019-12-31", None)]


def test_doubtful_dates_of_service(warehouse, tmp_path):
    text = "name,COD,lat\nA,03/04/2015,50\nB,soon,50\n"
    found, said = service(warehouse, tmp_path, text)
    assert [row[0] for row in found] == [None, None]
    assert "(--date-order)" in said
    assert "'soon' is no date" in said
    assert service(warehouse, tmp_path, text, date_order="mdy")[0][0][0] == "2015-03-04"
    with pytest.raises(WindetlError, match="retired before"):
        service(warehouse, tmp_path, "name,COD,retired\nA,2015-01-01,2014-01-01\n")
