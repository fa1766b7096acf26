"""Loads that repeat, overlap, fail and are undone."""

import os

import pytest

from support import row, rows, stamps, value, write_csv

SPEEDS = "select speed_ms from records order by ts"


def scada(path, speeds, start="2020-01-01", **columns):
    return write_csv(path, turbine="T1", time=stamps(len(speeds), start=start), wind_speed=speeds, power=300, **columns)


def point(path, speeds, start="2020-01-01"):
    return write_csv(path, time=stamps(len(speeds), 60, start), ws_50m=speeds)


def speeds_of(warehouse):
    return [speed for (speed,) in rows(warehouse, SPEEDS)]


def test_the_same_file_changes_nothing(warehouse, tmp_path):
    path = scada(tmp_path / "a.csv", [5, 6, 7])
    [first] = warehouse.load("scada", path, site="s")
    [second] = warehouse.load("scada", path, site="s")
    assert (first.is_new, second.is_new, second.load_id) == (True, False, first.load_id)
    assert speeds_of(warehouse) == [5, 6, 7]


def test_other_options_replace_the_earlier_reading(warehouse, tmp_path):
    path = scada(tmp_path / "a.csv", [5, 6, 7])
    warehouse.load("scada", path, site="s")
    warehouse.load("scada", path, site="s", tz="Asia/Tokyo")
    assert row(warehouse, "select count(*), min(ts)::varchar from records") == (3, "2019-12-31 15:00:00")
    assert rows(warehouse, "select options::varchar from loads") == [('{"tz": "Asia/Tokyo"}',)]


@pytest.mark.parametrize(
    ("order", "steps"),
    [
        ((2, 1), [[1, 2, 13, 14, 15], [1, 2, 3, 4]]),
        ((1, 2), [[1, 2, 3, 9], [1, 2, 3, 4]]),
        ((0, 2), [[13, 9, 15], [13, 14, 15]]),
    ],
)
def test_the_newer_load_wins_and_unload_brings_the_older_back(warehouse, tmp_path, order, steps):
    files = [
        scada(tmp_path / "a.csv", [1, 2, 3, 4]),
        scada(tmp_path / "b.csv", [13, 14, 15], "2020-01-01 00:20"),
        scada(tmp_path / "c.csv", [9], "2020-01-01 00:30"),
    ]
    loads = [warehouse.load("scada", path, site="s")[0] for path in files]
    assert [load.values_changed for load in loads] == [0, 2, 1]
    assert speeds_of(warehouse) == [1, 2, 13, 9, 15]
    for index, expected in zip(order, steps, strict=True):
        warehouse.unload(loads[index].load_id)
        assert speeds_of(warehouse) == expected


def test_a_quantity_that_the_newer_file_lacks_is_kept(warehouse, tmp_path):
    warehouse.load("scada", scada(tmp_path / "a.csv", [5, 6], temperature=[10, 11]), site="s")
    [newer] = warehouse.load("scada", scada(tmp_path / "b.csv", [7, None]), site="s")
    assert rows(warehouse, "select speed_ms, temperature_c from records order by ts") == [(7, 10), (None, 11)]
    assert newer.values_changed == 2


def test_within_one_command_the_last_modified_file_wins(warehouse, tmp_path):
    files = [scada(tmp_path / "a.csv", [5, 6]), scada(tmp_path / "b.csv", [7, 8])]
    os.utime(files[1], (0, 0))
    warehouse.load("scada", files, site="s")
    assert speeds_of(warehouse) == [5, 6]


def test_unloading_everything_leaves_nothing(warehouse, tmp_path):
    [load] = warehouse.load("scada", scada(tmp_path / "a.csv", [5, 6]), site="s")
    warehouse.unload(load.load_id)
    tables = ("readings", "series", "loads", "load_series", "overlapped_readings")
    assert row(warehouse, "select " + ", ".join(f"(select count(*) from {t})" for t in tables)) == (0,) * 5


def test_duplicates_are_kept_and_flagged(warehouse, tmp_path):
    a, b, c, d = stamps(4)
    path = write_csv(tmp_path / "a.csv", time=[a, b, b, c, c, d], wind_speed=[5, 6, 7, 8, 8, 9], power=300)
    warehouse.load("scada", path, site="s")
    assert rows(warehouse, "select speed_ms, flags from records order by all nulls first") == [
        (5, None), (6, "duplicate"), (7, "duplicate"), (8, None), (8, "repeat"), (9, None),
    ]  # fmt: skip
    assert row(warehouse, "select n, mean_speed_ms from monthly where series = 's/a'") == (3, pytest.approx(22 / 3))


def test_files_without_positions_are_nodes_not_corrections(warehouse, tmp_path):
    for path in (
        point(tmp_path / "ne_2020.csv", [5, 6, 7]),
        point(tmp_path / "sw_2020.csv", [6, 7, 8]),
        point(tmp_path / "sw_2021.csv", [9, 9.5], "2021-01-01"),
        point(tmp_path / "download.csv", [6, 7, 4], "2020-01-01 01:00"),
    ):
        warehouse.load("reanalysis", path, site="s", dataset="m")
    assert rows(warehouse, "select series, list(speed_ms order by ts) from records group by all order by all") == [
        ("s/m/ne_2020/50m", [5, 6, 7, 4]),
        ("s/m/sw_2020/50m", [6, 7, 8, 9, 9.5]),
    ]


def test_a_series_keeps_one_step(cli, warehouse, tmp_path):
    speeds = [5 + i / 10 for i in range(20)]
    cli.ok("load", "scada", scada(tmp_path / "a.csv", speeds), "--site", "s")
    hourly = write_csv(
        tmp_path / "b.csv", turbine="T1", time=stamps(20, 60, "2021-01-01"), wind_speed=speeds, power=300
    )
    assert "every 3,600 s" in cli.refused("load", "scada", hourly, "--site", "s")
    assert value(warehouse, "select count(*) from records") == 20


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"time,wind_speed,power\n",
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)),
        b"Dear all,\nthe data follows next week.\n",
        b"time,humidity\n2020-01-01 00:00,80\n2020-01-01 00:10,81\n",
        b"time,wind_speed,power\n2020-01-01 00:00,5,300\n2020-01-01 00:10,6,300\n2020-01-01 00:",
    ],
    ids=["empty", "header only", "picture", "letter", "missing column", "truncated"],
)
def test_a_bad_file_gives_one_message_and_undoes_the_whole_command(cli, warehouse, tmp_path, content):
    good, bad = scada(tmp_path / "a.csv", [5, 6]), tmp_path / "b.csv"
    bad.write_bytes(content)
    message = cli.refused("load", "scada", good, bad, "--site", "s")
    assert message.startswith(f"Error: {bad}")
    assert message.count("\n") == 1
    assert row(warehouse, "select (from readings select count(*)), (from sites select count(*))") == (0, 0)


def test_assets_describe_turbines_whichever_comes_first(warehouse, tmp_path):
    warehouse.load("scada", scada(tmp_path / "a.csv", [5, 6]), site="s")
    assets = write_csv(
        tmp_path / "t.csv", turbine=["T1"], latitude=48.5, longitude=5.5, rated_power_mw=2.05, hub_height=80
    )
    warehouse.load("assets", assets, site="s")
    assert rows(warehouse, "select kind, lat, lon, height_m, rated_kw from series order by kind") == [
        pytest.approx((kind, 48.5, 5.5, 80, 2050)) for kind in ("farm", "turbine")
    ]


def test_the_counts_add_up(cli, tmp_path):
    message = cli.ok(
        "load", "scada", scada(tmp_path / "a.csv", [5, 6, 6.5, 7], temperature=[5, 6, -273, 7]), "--site", "s"
    ).err
    assert "4 read = 4 stored + 0 rejected" in message
    assert "4 = 3 clean + 1 flagged (temperature_range 1)" in message
