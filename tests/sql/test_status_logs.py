"""Status logs: reading them, and the hours, flags and losses that follow."""

import gzip
import shutil
import zipfile
from collections import Counter
from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest

from support import built_once, row, rows, stamps, value, write_csv
from windetl.api import Warehouse
from windetl.errors import WindetlError
from windetl.readers.model import ReadOptions
from windetl.readers.status_logs import is_status_log, read_status_log

KELMARSH = "logs/Status_Kelmarsh_3_2020-10_excerpt.csv"
ENERCON = "logs/enercon_status_data_wec.csv"


def write(folder, name, *lines):
    (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder / name


def read(folder, *lines, codes=(), **options):
    table = write(folder, "codes.csv", *codes) if codes else None
    return read_status_log(write(folder, "T1.csv", *lines), ReadOptions(codes=table, **options))


def minutes(content):
    """Return the minutes of each category, with no regard to overlaps."""
    found = Counter()
    for event in content.table.to_pylist():
        if event["category"] and event["stop_ts"]:
            found[event["category"]] += (event["stop_ts"] - event["start_ts"]).total_seconds() / 60
    return dict(found)


def hours(warehouse, where="true"):
    return dict(rows(warehouse, f"select category, sum(hours) from status_hours where {where} group by 1"))


def told(warehouse):
    checks = "from check_unmatched_log union all from check_log_disagreement"
    return dict(rows(warehouse, f"select code, message from ({checks})"))


def test_kelmarsh_gives_its_hours_and_its_lost_energy(warehouse, shared_data):
    warehouse.load("status", shared_data / KELMARSH, site="k")
    warehouse.load("scada", shared_data / "logs/kelmarsh_3_scada_2020-10.csv", site="k", turbine="kelmarsh_03")
    found = warehouse.sql("from status_hours")
    names = ["Forced outage", "Technical standby", "Scheduled maintenance", "Out of electrical specification"]
    for part, known_h, known_mwh in (
        (found.filter(pl.col("month").dt.month() == 10), [51.2947, 61.1442, 0.6364, 0.0567], [32.89, 90.35, 0.46]),
        (found, [51.2947, 146.9536, 0.8372, 0.0567], [32.89, 205.31, 0.56]),
    ):
        assert [part.filter(category=name)["hours"].sum() for name in names] == pytest.approx(known_h, abs=0.001)
        assert [part.filter(category=name)["lost_mwh"].sum() for name in names[:3]] == pytest.approx(known_mwh, rel=0.1)
    # The excerpt says that it covers the whole year.
    assert found["hours"].sum() == pytest.approx(840)
    october = row(
        warehouse, "select time_pct, technical_pct, energy_pct, source from availability where month(month) = 10"
    )
    assert october[:2] == pytest.approx((100 * (1 - 113.1319 / (744 - 1.5178)), 93.1), abs=0.02)
    assert october[2:] == (pytest.approx(100 * 408.146 / (408.146 + 123.7), abs=0.5), "log")
    assert told(warehouse) == {}


def test_enercon_gives_its_hours_whole_or_month_by_month(warehouse, shared_data, tmp_path):
    header, *lines = (shared_data / ENERCON).read_text().splitlines()
    for month in {line[3:10] for line in lines}:
        write(tmp_path, f"WEA1_{month[3:]}-{month[:2]}.csv", header, *(line for line in lines if line[3:10] == month))
    warehouse.load("status", tmp_path / "WEA1_*.csv", site="months")
    warehouse.load("status", shared_data / ENERCON, site="whole")
    whole = hours(warehouse, "site = 'whole'")
    known = {"Full performance": 7814.7, "Scheduled maintenance": 682.1, "Information unavailable": 104.4}
    assert {name: whole[name] for name in known} == pytest.approx(known, abs=0.05)
    by_code = "select sum(duration_h) from status_periods where site = 'whole' and code like '{}:%'"
    assert [value(warehouse, by_code.format(code)) for code in (2, 62)] == pytest.approx([213.2, 17.1], abs=0.05)
    assert hours(warehouse, "site = 'months'") == pytest.approx(whole)
    warehouse.load("status", shared_data / ENERCON, site="months", turbine="WEA1")
    assert hours(warehouse, "site = 'months'") == pytest.approx(whole)
    down_h = sum(whole.values()) - 7814.7 - 104.4 - 213.2
    found = row(warehouse, "select sum(down_h), count(energy_pct) from availability where site = 'whole'")
    assert found == (pytest.approx(down_h, abs=0.15), 0)


def test_edp_is_refused_with_advice_that_works(cli, warehouse, shared_data, tmp_path):
    log = shared_data / "logs/edp_logs.csv.gz"
    advice = cli.refused("load", "status", log, "--site", "edp")
    assert "--codes FILE" in advice
    header, example, rest = advice.split("`")[1::2]
    cli.ok("load", "status", log, "--site", "edp", "--codes", write(tmp_path, "c.csv", header, example, rest + "fault"))
    # Every row with an end is a stop, and overlapping stops count once.
    stopped = set()
    for start, end, turbine, *_ in (
        line.split(";") for line in gzip.decompress(log.read_bytes()).decode().split("\n")[1:-1]
    ):
        if end and turbine == "T06":
            stopped.update(range(*(int(np.datetime64(text[:19], "s").astype(int)) for text in (start, end))))
    assert hours(warehouse, "turbine = 'T06'")["Forced outage"] == pytest.approx(len(stopped) / 3600)


def test_logs_are_told_from_other_files(shared_data, tmp_path):
    logs = {path.name for path in (shared_data / "logs").iterdir() if is_status_log(path)}
    assert logs == {"Status_Kelmarsh_3_2020-10_excerpt.csv", "edp_logs.csv.gz", "enercon_status_data_wec.csv"}
    assert not is_status_log(write(tmp_path, "a.csv", "start,stop,sensor,reason", "2020-01-01,2020-01-02,T1,ice"))
    assert not is_status_log(write(tmp_path, "b.csv", "time,wind speed,power,status code", "2020-01-01 00:00,5,9,0"))
    assert not is_status_log(write(tmp_path, "c.csv", "code,category", "1,fault"))
    assert not is_status_log(tmp_path / "absent.csv")


def test_an_archive_gives_its_logs_and_not_its_scada(shared_data, tmp_path):
    with zipfile.ZipFile(tmp_path / "year.zip", "w") as archive:
        archive.write(shared_data / "logs/kelmarsh_3_scada_2020-10.csv", "Data.csv")
        for turbine in ("Kelmarsh 3", "Kelmarsh 4"):
            archive.writestr(f"{turbine}.csv", (shared_data / KELMARSH).read_text().replace("Kelmarsh 3", turbine))
    content = read_status_log(tmp_path / "year.zip", ReadOptions())
    assert Counter(content.table["asset"].to_pylist()) == {"Kelmarsh 3": 187, "Kelmarsh 4": 187}
    assert is_status_log(tmp_path / "year.zip")


EVENTS = (
    "TimeOn,TimeOff,StationNr,Alarmcode",
    "2019-01-03 10:00:00,2019-01-03 10:30:00,7,25",
    "2019-01-03 11:00:00,,7,26",
    "2019-01-03 12:00:00,2019-01-03 12:05:00,7,26",
    "2019-01-03 13:00:00,2019-01-03 14:00:00,7,27",
)


@pytest.mark.parametrize(
    ("lines", "options", "expected"),
    [
        (EVENTS, {"codes": ["Alarm Code,Description,Stopping", "25,Brake,1", "27,Fan,0"]}, {"Forced outage": 30}),
        (
            EVENTS,
            {"codes": ["code;category", "025;Grid", "2*;repair"]},
            {"Out of electrical specification": 30, "Planned corrective action": 65},
        ),
        (
            ["Time,Code", "2020-01-01 00:00,5", "2020-01-01 00:20,9", "2020-01-01 00:30,0", "2020-01-01 01:30,5"],
            {"codes": ["code,stopping", "0,no", "5,yes"]},
            {"Forced outage": 30, "Full performance": 60},
        ),
        (
            [
                "Time,State",
                "2020-01-01 02:00,Running",
                "2020-01-01 01:00,Running",
                "2020-01-01 01:00,Service",
                "2020-01-01 00:15,Fault",
            ],
            {},
            {"Forced outage": 45, "Scheduled maintenance": 0, "Full performance": 60},
        ),
        (
            [
                "TimeStamp_StartFormat,TurbineName,ShutdownDuration",
                "2020-01-01 00:00,T1,0",
                "2020-01-01 00:10,T1,600",
                "2020-01-01 00:20,T1,90",
            ],
            {},
            {"Forced outage": 11.5},
        ),
        (
            ["Start date;Start time;Duration (h);Category", "13.01.2020;08:00;1,5;Maintenance"],
            {},
            {"Scheduled maintenance": 90},
        ),
        (
            ["a,b,c", "2020-01-01 00:00,2020-01-01 00:07,curtailed"],
            {"map": ("start=a", "stop=b", "category=c")},
            {"Partial performance": 7},
        ),
        (["start,end", "2020-01-01T12:00:00+02:00,2020-01-01 12:10:00"], {}, {"Forced outage": 10}),
        (
            ["start,end", "2020-10-25 02:50,2020-10-25 02:10", "2020-10-25 02:30,2020-10-25 03:00"],
            {"tz": "Europe/Paris"},
            {"Forced outage": 50},
        ),
        (
            [
                "start,end,status,message",
                "2020-01-01 00:00,-,Stop,Brake",
                "2020-01-01 03:00,2020-01-01 04:00,Warning,P output externally reduced",
            ],
            {},
            {"Partial performance": 60},
        ),
        (
            ["start,end,type", "2020-01-01,2020-01-02,Alarm", "2020-01-03,2020-01-04,Warning"],
            {"codes": ["message,category", "Alarm,fault"]},
            {"Forced outage": 1440},
        ),
        (["start,end,status", "2020-01-01 00:00,-,Stop", "2020-01-01 03:00,-,Warning"], {}, {"Forced outage": 180}),
    ],
)
def test_each_shape_of_log_is_read(tmp_path, lines, options, expected):
    assert minutes(read(tmp_path, *lines, **options)) == expected


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (EVENTS, {}, "does not say which rows stop a turbine.*`code,category`"),
        (EVENTS, {"codes": ["code,category", "25,broken"]}, "codes.csv: line 2 has the category 'broken'"),
        (EVENTS, {"codes": ["code,category", "25,fault", "25,grid"]}, "line 3 gives 25 a second"),
        (EVENTS, {"codes": ["code,owner", "25,us"]}, "is not a table of codes"),
        (["Time,Code", "2020-01-01 00:00,5"], {"codes": ["code,category", "5,fault"]}, "when a turbine runs again"),
        (["start,end,category", "2020-01-01 00:00,2020-01-02 00:00,OEM"], {}, "categories that windetl does not know"),
        (
            ["start,end,type", "2020-01-01,2020-01-02,Alarm", "2020-01-03,2020-01-04,Warning"],
            {},
            "not know.*`Alarm,fault`",
        ),
        (["start,end", "01/02/2020 00:00,03/02/2020 00:00"], {}, "--date-order"),
        (["start,duration", "2020-01-01 00:00,5", "2020-01-03 07:12,2"], {}, "what unit duration is in"),
        (["start,end", *["2020-01-02 00:00,2020-01-01 00:00"] * 3], {}, "Line 2 ends before it starts"),
        (["start,end,wtg", "2020-01-01,2020-01-02,A", "2020-01-01,2020-01-02,B"], {"turbine": "A"}, "several turbines"),
    ],
)
def test_a_log_that_could_mislead_is_refused(tmp_path, lines, options, message):
    with pytest.raises(WindetlError, match=message):
        read(tmp_path, *lines, **options)


def test_overlaps_go_by_priority_and_a_gap_between_logs_is_not_covered(warehouse, tmp_path):
    header = "start,end,turbine,category"
    january = write(
        tmp_path,
        "january.csv",
        header,
        "2020-01-01 00:00,2020-01-01 10:00,T1,curtailed",
        "2020-01-01 02:00,2020-01-01 08:00,T1,maintenance",
        "2020-01-01 03:00,2020-01-01 04:00,T1,fault",
        "2020-01-01 07:00,2020-01-01 09:00,T1,no data",
        "2020-01-31 22:00,2020-02-01 03:00,T1,grid",
    )
    warehouse.load("status", [january, write(tmp_path, "april.csv", header, "2020-04-01,2020-04-02,T1,calm")], site="s")
    expected = {"Partial performance": 3, "Scheduled maintenance": 5, "Forced outage": 1, "Information unavailable": 1}
    expected |= {"Out of electrical specification": 2, "Full performance": 744 - 12}
    assert hours(warehouse, "month = '2020-01-01'") == expected
    found = rows(warehouse, "select month(month), known_h, down_h from availability order by 1")
    assert found == [(1, 743, 8), (2, 3, 3), (4, 24, 0)]
    warehouse.load(
        "status", write(tmp_path, "mended.csv", header, "2020-01-01 03:00,2020-01-01 04:00,T1,test"), site="s"
    )
    del expected["Forced outage"]
    assert hours(warehouse, "month = '2020-01-01'") == expected | {"Scheduled maintenance": 6}


@pytest.fixture(scope="module")
def scada(tmp_path_factory):
    """Two turbines for 20 days. T1 stands for the first 12 hours of the 3rd, 6th and 15th, and of the 9th in a calm."""

    def build(folder):
        times = stamps(20 * 144)
        speed = 9 + 2.5 * np.sin(np.arange(len(times)) / 17) + np.random.default_rng(1).normal(0, 0.3, len(times))
        morning = {day: np.array([t.day == day and t.hour < 12 for t in times]) for day in (3, 6, 9, 15)}
        speed[morning[9]] -= 5.5 + 2.5 * np.sin(np.flatnonzero(morning[9]) / 17)
        power = np.clip(speed**3 - 8, 0, 2000)
        own = power * ~np.any(list(morning.values()), axis=0)
        columns = {"turbine": np.repeat(["T1", "T2"], len(times)), "wind_speed": np.tile(speed, 2)}
        write_csv(folder / "scada.csv", time=times * 2, power_kw=np.concatenate([own, power]), **columns)
        Warehouse(folder / "w.duckdb").load("scada", folder / "scada.csv", site="s", rated_kw=2000)

    return built_once(tmp_path_factory, "status-scada", build)


@pytest.fixture
def farm(scada, tmp_path):
    return Warehouse(shutil.copy(scada / "w.duckdb", tmp_path / "farm.duckdb"))


def log_of(folder, name="T1", late_h=0, days=(3, 6, 9)):
    starts = {day: datetime(2020, 1, day, late_h) for day in days}
    lines = (f"{start},{start + timedelta(hours=12)},{name},{day}" for day, start in starts.items())
    return write(folder, "log.csv", "start,end,turbine,code", *lines)


def morning_mwh(scada, *days):
    other = pl.read_csv(scada / "scada.csv", try_parse_dates=True).filter(turbine="T2")
    return other.filter(pl.col("time").dt.day().is_in(days), pl.col("time").dt.hour() < 12)["power_kw"].sum() / 6000


def test_the_log_takes_precedence_where_it_speaks_and_a_new_table_takes_effect(farm, scada, tmp_path):
    state = "select down_h, lost_mwh, source from availability where turbine = 'T1'"
    losses = "select loss, sum(loss_mwh) from abnormal_energy where loss_mwh > 0.01 group by 1"
    inferred = (36, pytest.approx(morning_mwh(scada, 3, 6, 15), rel=0.02), "scada")
    assert row(farm, state) == inferred
    codes = write(tmp_path, "codes.csv", "code,category", "*,fault")
    farm.load("status", log_of(tmp_path, "t-01"), site="s", codes=codes)
    assert row(farm, state) == (48, pytest.approx(morning_mwh(scada, 3, 6, 9, 15), rel=0.02), "log")
    assert told(farm) == {}
    write(tmp_path, "codes.csv", "code,category", "6,curtailed", "*,fault")
    [summary] = farm.load("status", tmp_path / "[cl]*.csv", site="s", codes=codes)
    assert row(farm, state)[0] == 36
    expected = {"Downtime": morning_mwh(scada, 3, 9, 15), "Curtailment": morning_mwh(scada, 6)}
    assert dict(rows(farm, losses)) == pytest.approx(expected, rel=0.01)
    farm.unload(summary.load_id)
    assert row(farm, state) == inferred
    assert value(farm, "select count(*) from records where flags like '%logged%'") == 0


def test_a_log_on_another_clock_disagrees(farm, tmp_path):
    farm.load(
        "status",
        log_of(tmp_path, late_h=2, days=(3, 6)),
        site="s",
        codes=write(tmp_path, "c", "code,category", "*,fault"),
    )
    assert row(farm, "select agreed_h, contradicted_h, unlogged_h from status_agreement") == pytest.approx((20, 4, 4))
    assert "produced in 4 hours of logged stops, and the log has no stop for 4 hours" in told(farm)["log_disagreement"]


def test_a_log_under_another_name_is_told_and_the_asset_table_mends_it(farm, tmp_path):
    farm.load("status", log_of(tmp_path, "2304519"), site="s", codes=write(tmp_path, "c", "code,category", "*,fault"))
    assert "names 2304519, but the SCADA has T1 and T2" in told(farm)["unmatched_log"]
    farm.load(
        "assets", write(tmp_path, "assets.csv", "turbine,rated_kw,same_as", "T1,2000,2304519", "T2,2000,"), site="s"
    )
    assert told(farm) == {}
    assert rows(farm, "select turbine, down_h from availability order by 1") == [("T1", 48), ("T2", 0)]


def test_without_wind_a_stop_is_seen_from_the_other_turbines(warehouse, scada):
    powers = pl.read_csv(scada / "scada.csv").drop("wind_speed")
    warehouse.load("scada", powers, site="two", map="speed=none", rated_kw=2000)
    warehouse.load("scada", powers.filter(turbine="T1"), site="one", map="speed=none", rated_kw=2000)
    found = rows(warehouse, "select site, down_h, lost_mwh, time_pct from availability where turbine = 'T1' order by 1")
    assert found == [("one", 0, None, None), ("two", 36, pytest.approx(morning_mwh(scada, 3, 6, 15), rel=0.02), 92.5)]
