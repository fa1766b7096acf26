"""A refusal names the true cause, and doing what it says gives the right values."""

import gzip
import io
import zipfile
from datetime import date, datetime, timedelta

import pytest
import xlsxwriter

from reading import read, refusal
from support import stamps
from windetl.errors import WindetlError
from windetl.readers import limits
from windetl.readers.assets import read_assets
from windetl.readers.model import ReadOptions
from windetl.readers.power_curves import read_power_curves
from windetl.readers.series_tables import read_mast, read_point, read_scada
from windetl.readers.tables.layout.delimited import TextSheet

pytestmark = pytest.mark.fast

TIMES = stamps(48, 60, "2020-04-13")


@pytest.fixture
def save(tmp_path):
    def write(content, name="T1.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


def table(header, form, times=TIMES):
    """`form` is a row, with the codes of strftime, and {} for a speed that varies."""
    return header + "\n" * bool(header) + "".join(f"{t:{form}}\n".format(5 + i % 7) for i, t in enumerate(times))


SPEEDS = [5 + i % 7 for i in range(48)]


@pytest.mark.parametrize(
    ("reader", "text", "first", "advice", "followed"),
    [
        (read_mast, table("time,tuuli", "%F %R,{}"), {}, "--map speed=", {"map": ("speed=tuuli",)}),
        (read_point, table("time,tuuli", "%F %R,{}"), {}, "--map speed=", {"map": ("speed=tuuli",)}),
        (read_scada, table("time,ws", "%F %R,{}"), {}, "--map power=none", {"map": ("power=none",)}),
        (read_scada, table("time,ws,teho", "%F %R,{},100"), {}, "--map power=", {"map": ("power=teho",)}),
        (read_mast, table("aika,ws", "%Y%m%d%H,{}"), {}, "--map time=", {"map": ("time=aika",)}),
        (read_mast, table("Date,klo,ws", "%F,%H%M,{}"), {}, "time=COLUMN twice", {"map": ("time=Date", "time=klo")}),
        (read_mast, table("Date,klo,ws", "%F,%H,{}"), {}, "--map", {"map": ("hour=klo",)}),
        (
            read_mast,
            table("", "%Y %m %d %H   -50 {}"),
            {"map": ("speed=6",)},
            "each of its parts",
            {"map": ("speed=6", "time=1", "time=2", "time=3", "time=4")},
        ),
        (
            read_mast,
            table("", "%Y,%j,%H%M,{}"),
            {"map": ("speed=4",)},
            "each of its parts",
            {"map": ("speed=4", "time=1", "time=2", "time=3")},
        ),
        (read_scada, table("time,ws,power (kW)", "%F %R,{},2000000"), {}, "--power-unit", {"power_unit": "W"}),
        (read_mast, table("DATE,HourlyWindSpeed", "%F %R,{}"), {}, "--speed-unit", {"speed_unit": "m/s"}),
        (read_mast, table("time,ws", "%F %R,{}"), {"tz": "Mars"}, "UTC+01:00", {"tz": "UTC+00:00"}),
        (
            read_scada,
            table("time,ws,power", "%F %R,{},100"),
            {"map": ("power=3", "power=2")},
            "--map",
            {"map": ("power=3",)},
        ),
        (
            read_mast,
            table("time,ws,x", "%F %R,{},7"),
            {"map": ("pressure=x",)},
            "pressure=none",
            {"map": ("pressure=none",)},
        ),
        (read_mast, table("time,ws,x", "%F %R,{},7"), {"map": ("power=x",)}, "Leave it out", {"map": ()}),
    ],
)
def test_an_option_that_is_advised_works(save, reader, text, first, advice, followed):
    with pytest.raises(WindetlError) as caught:
        list(reader(save(text), ReadOptions(**first)).batches)
    assert advice in str(caught.value)
    assert caught.value.option in followed
    result = read(save(text), reader, **first | followed)
    assert (result.rows["ts"].to_list(), result["speed_ms"]) == (TIMES, SPEEDS)


@pytest.mark.parametrize(
    ("text", "cause", "mended"),
    [
        (table("time,ws", '"%b %d, %I:%M %p",{}'), "no year", table("time,ws", '"%b %d 2020, %I:%M %p",{}')),
        (table("time,ws", "%d/%m %R,{}"), "no year", table("time,ws", "%d/%m/%Y %R,{}")),
        (table("Month,Day,Hour,ws", "%m,%d,%H,{}"), "no year", table("Year,Month,Day,Hour,ws", "%Y,%m,%d,%H,{}")),
        (table("Day,Time,ws", "%d,%R,{}"), "Day only counts days", table("Date,Day,Time,ws", "%F,%d,%R,{}")),
        (table("time,ws", "%F %I:%M,{}"), "12-hour clock", table("time,ws", "%F %H:%M,{}")),
        (
            table("1,a,b,2012,40,-100\nx\nTemperature,Speed\nC,m/s\n80,80", "9,{}"),
            "no dates in any",
            table("time,Speed", "%F %R,{}"),
        ),
        (table("time,ws", "2099-%m-%d %R,{}"), "in the future", table("time,ws", "%F %R,{}")),
        (
            "A note: of 7 words, or so\n" * 2100 + table("time,ws", "%F %R,{}"),
            "lines above its table",
            table("time,ws", "%F %R,{}"),
        ),
        (
            "Key,12\n" * 2100 + table("time,ws", "%F %R,{}"),
            "lines above its table",
            "Key,12\n" * 500 + table("time,ws", "%F %R,{}"),
        ),
    ],
    ids=lambda text: text[:20],
)
def test_where_no_option_helps_the_cause_is_named(save, text, cause, mended):
    said = refusal(save(text), read_mast)
    assert cause in said
    assert "--map" not in said
    assert read(save(mended), read_mast).rows["ts"].to_list() == TIMES


@pytest.mark.parametrize(
    ("header", "form", "late_h"),
    [
        ("Data;Hora UTC;ws", "%Y/%m/%d;%H%M UTC;{}", 0),
        ("Year,DOY,MST,ws", "%Y,%j,%-H00,{}", 7),
        ("DATE (MM/DD/YYYY),PST,ws", "%m/%d/%Y,%R,{}", 8),
        ("Date,Time,Half,ws", "%F,%I:%M,%p,{}", 0),
    ],
)
def test_a_time_of_day_in_a_column_of_its_own(save, header, form, late_h):
    assert read(save(table(header, form)), read_mast).rows["ts"].to_list() == [
        t + timedelta(hours=late_h) for t in TIMES
    ]


@pytest.mark.parametrize(("first", "last"), [(1942, 2025), (1959, 1960), (date.today().year - 105, 1990)])
def test_two_digit_years_stay_in_order_and_in_the_past(save, first, last):
    days = [datetime(year, month, 1) for year in range(first, last + 1) for month in range(1, 13)]
    assert read(save(table("date,ws", "%d-%b-%y,{}", days)), read_mast).rows["ts"].to_list() == days


def test_a_direction_that_was_left_out_can_be_mapped(save):
    path = save(table("time,ws,power,wdir", "%F %R,{0},100,-{0}"))
    assert "(--map direction=)" in read(path).assumed
    assert read(path, map=("direction=wdir",))["direction_deg"][0] == 355


@pytest.mark.parametrize(
    ("unit", "near", "is_value"), [("0.1 m/s", 40, True), ("km/h", 95, True), ("km/h", 20, False), ("m/s", 95, False)]
)
def test_a_missing_code_is_judged_in_the_files_unit(save, unit, near, is_value):
    text = table(f"time,ws ({unit})", f"%F %R,{near}", TIMES[1:]) + "2020-04-13 00:00,99\n"
    assert (read(save(text), read_mast)["speed_ms"][0] is not None) == is_value


def test_turbines_and_nodes_side_by_side(save):
    powers = save(table("time,WT01 Power,WT02 Power,Wind speed", "%F %R,100,200,{}"))
    assert "--map speed=none" in refusal(powers)
    assert read(powers, map=("speed=none",)).assets == ["WT01", "WT02"]
    assert read(save(table("time,Ws1,Ws2", "%F %R,{},4")), map=("power=none",)).assets == ["T1"]
    nodes = read(save(table("time,NE_WS50m,SW_WS50m,SW_WD50m,NE_WD50m", "%F %R,5,10,200,100")), read_point)
    assert nodes["direction_deg"] == [100] * 48 + [200] * 48
    path = save(table("time,NE_u50m,SW_u50m,SW_v50m,NE_v50m", "%F %R,3,6,8,4"))
    nodes = read(path, read_point, map=("u=NE_u50m", "u=SW_u50m", "v=SW_v50m", "v=NE_v50m"))
    assert (nodes.assets, nodes["speed_ms"]) == (["NE", "SW"], [5] * 48 + [10] * 48)
    assert read(save(table("time,a,b", "%F %R,{},4")), read_point, map=("speed=a", "speed=b")).assets == ["a", "b"]
    assert read(save(table("time,ws_50m,windspeed_50m", "%F %R,{},4")), read_point).assets == [None]


def test_positions_are_on_earth_and_heights_above_the_ground(save):
    text = "time,lat,lon,ws\n" + table("", "%F %R,5400000,400000,{}") + table("", "%F %R,5410000,400000,{}")
    assert "not on Earth" in refusal(save(text), read_point)
    for text in ("Height: 977 m\n" + table("time,ws", "%F %R,{}"), table("time,height,ws", "%F %R,977,{}")):
        result = read(save(text), read_mast)
        assert result.series[0].height_m is None
        assert "no height above the ground" in result.assumed


def test_rows_that_lack_their_last_field_load_but_not_those_that_lack_another(save):
    def rows(form):
        return save(
            table("time,ws,sd,wd", "%F %R,{},1,200", TIMES[:10])
            + table("", form, TIMES[10:20])
            + table("", "%F %R,{},1,200", TIMES[20:])
        )

    assert read(rows("%F %R,{},1"), read_mast)["direction_deg"] == [200] * 10 + [None] * 10 + [200] * 28
    assert "has 3 fields, not 4" in refusal(rows("%F %R,1,200"), read_mast)


def test_rows_below_a_section_are_not_taken_for_its_text(save):
    result = read(
        save(table("time,ws", "%F %R,{}", TIMES[:9]) + "[Restart]\n" + table("", "%F %R,{}", TIMES[9:])), read_mast
    )
    assert result.rows["ts"].to_list() == TIMES


def test_turkish_in_its_code_page(save):
    assert read(save(table("Tarih;Rüzgar Hızı", "%F %R;{}").encode("cp1254")), read_mast).assets == ["Rüzgar Hızı"]


def test_coefficients_are_refused_unless_a_unit_says_that_they_are_power(save):
    path = save("ws,value\n4,0.2\n8,0.45\n12,0.4\n16,0.2\n20,0.1\n")
    assert "coefficients" in refusal(path, read_power_curves)
    assert read_power_curves(path, ReadOptions(power_unit="kW")).table["power_kw"].to_pylist()[1] == 0.45


def test_a_curve_is_held_level_unless_it_ends_with_no_power(save):
    def last(text):
        return read_power_curves(save(f"ws,kW\n4,50\n8,900\n12,2000\n{text}"), ReadOptions()).table.to_pylist()[-1][
            "speed_ms"
        ]

    assert (last("14,2000\n"), last("14,2000\n15,0\n"), last("20,2000\n")) == (25, 15, 20)


def test_the_limit_of_members(save, monkeypatch):
    def archive(count):
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as file:
            for number in range(count):
                file.writestr(f"T{number}.csv", table("time,ws,power", "%F %R,{},100", TIMES[:2]))
        return save(packed.getvalue(), "all.zip")

    monkeypatch.setattr(limits, "MEMBERS", 3)
    assert len(read(archive(3)).series) == 3
    assert "more than 3 files" in refusal(archive(4))


def test_the_limit_of_series_is_checked_before_any_is_made(save, monkeypatch):
    def fleet(count):
        return save("time,turbine,ws,power\n" + "".join(f"2020-01-01 00:00,T{n},5,100\n" for n in range(count)))

    with monkeypatch.context() as patch:
        patch.setattr(limits, "SERIES", 3)
        assert len(read(fleet(3)).series) == 3
    monkeypatch.delattr("windetl.readers.tables.series.records.Records._new_part")
    assert "more than 5,000 series" in refusal(fleet(limits.SERIES + 1))


@pytest.mark.parametrize("states_its_size", [True, False])
def test_the_limit_of_cells_is_checked_before_the_sheet_is_read(tmp_path, monkeypatch, states_its_size):
    with xlsxwriter.Workbook(tmp_path / "stray.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["time", "ws", "power"])
        sheet.write(999_999, 189, "x")
        if not states_its_size:
            sheet._write_dimension = lambda: None
    monkeypatch.delattr("fastexcel.read_excel")
    assert "row 1,000,000 and column 190" in refusal(tmp_path / "stray.xlsx")


def test_a_long_and_narrow_sheet_is_within_the_limit(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(tmp_path / "T1.xlsx") as book:
        sheet = book.add_worksheet()
        for number, cells in enumerate([("time", "ws", "power"), *((str(time), 5, 100) for time in TIMES)]):
            sheet.write_row(number, 0, cells)
    monkeypatch.setattr(limits, "SHEET_CELLS", 3 * 49)
    assert read(tmp_path / "T1.xlsx").rows.height == 48
    monkeypatch.setattr(limits, "SHEET_CELLS", 3 * 49 - 1)
    assert "row 49 and column 3" in refusal(tmp_path / "T1.xlsx")


@pytest.mark.parametrize(
    ("reader", "text"),
    [(read_assets, "name,lat,lon\nT1,50,4\n"), (read_power_curves, "ws,kW\n4,50\n8,900\n25,2000\n"), (read_mast, "{}")],
)
def test_the_limit_of_small_files(save, monkeypatch, reader, text):
    monkeypatch.setattr(limits, "SMALL_FILE_BYTES", 1 << 20)
    assert "is over 1 MB" in refusal(save(text + "\n" * (1 << 20)), reader)


def test_the_limit_of_growth_is_checked_before_a_row_is_read(save, monkeypatch):
    monkeypatch.setattr(limits, "FREE_BYTES", 1 << 20)
    monkeypatch.delattr(TextSheet, "__init__")
    packed = gzip.compress(b"time,ws,power\n" + b"2020-01-01 00:00,5,100\n" * 1_000_000)
    assert "unpacks to more than the limit" in refusal(save(packed, "T1.csv.gz"))
