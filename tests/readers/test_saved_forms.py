"""A table gives the same rows however it was saved, or a message that names the cause."""

import bz2
import gzip
import io
import zipfile
from datetime import datetime, timedelta

import openpyxl
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reading import read, refusal
from windetl.readers import limits
from windetl.readers.tables.layout import delimited
from windetl.readers.tables.series import spool

HEADER = "time,wind speed,power\n"
CLEAN = HEADER + "".join(f"2020-01-13 {h:02}:{m}0,{5 + h / 4},{100 * h + m}.5\n" for h in range(20) for m in range(6))
EXCEL_ZERO = datetime(1899, 12, 30)
STAMPS = {
    "iso": lambda t: [f"{t:%Y-%m-%d %H:%M:%S}"],
    "zulu": lambda t: [f"{t:%Y-%m-%dT%H:%M:%S}.000Z"],
    "offset": lambda t: [f"{t + timedelta(hours=5.5):%Y-%m-%dT%H:%M}+05:30"],
    "dots": lambda t: [f"{t:%d.%m.%Y %H:%M}"],
    "spaces": lambda t: [f"{t:%d %m %Y %H:%M}"],
    "american": lambda t: [f"{t.month}/{t.day}/{t:%y} {t.hour % 12 or 12}:{t:%M %p}"],
    "named": lambda t: [f"{t:%d-%b-%Y %H:%M:%S}"],
    "long": lambda t: [f"{t:%a, %B} {t.day}, {t:%Y %H:%M}"],
    "compact": lambda t: [f"{t:%Y%m%d%H%M}"],
    "serial": lambda t: [(t - EXCEL_ZERO) / timedelta(1)],
    "unix": lambda t: [str(int((t - datetime(1970, 1, 1)).total_seconds()))],
    "24:00": lambda t: [f"{t - timedelta(1):%Y/%m/%d} 24:00" if f"{t:%H%M}" == "0000" else f"{t:%Y/%m/%d %H:%M}"],
    "split": lambda t: [f"{t:%d/%m/%Y}", f"{t:%H:%M}"],
    "parts": lambda t: [str(part) for part in t.timetuple()[:5]],
}
TIME_NAMES = {1: ["Timestamp"], 2: ["Date", "Time"], 5: ["Year", "Month", "Day", "Hour", "Minute"]}
SPEED_UNITS = {"m/s": 1, "km/h": 3.6, "mph": 3600 / 1609.344, "knots": 3600 / 1852}
POWER_UNITS = {"kW": 1, "W": 1000, "MW": 0.001}


@pytest.fixture
def save(tmp_path):
    def write(content, name="t1.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


def zipped(**files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@settings(max_examples=60)
@given(st.randoms(use_true_random=True))
def test_any_dialect_reads_back(tmp_path_factory, random):
    pick = random.choice
    times = [datetime(2021, 3, 13, 20) + timedelta(minutes=10 * i) for i in range(40)]
    speeds = [round(random.uniform(0, 20), 2) if i % 9 != 4 else None for i in range(40)]
    powers = [round(random.uniform(-5, 3000), 1) for _ in times]
    separator, spell = pick([",", ";", "\t", "|", "   "]), STAMPS[pick(list(STAMPS))]
    mark = "." if separator == "," else pick(".,")
    speed_unit, power_unit = pick(list(SPEED_UNITS)), pick(list(POWER_UNITS))
    missing = pick(["NaN", "N/A", "-999", "9999", "9998", "-99.99"] + [""] * (len(separator) == 1))
    case, quote, pad = pick([str, str.upper, str.lower]), pick(["", '"']), pick(["", " "])

    def line(cells):
        texts = [f"{cell:.12g}".replace(".", mark) if isinstance(cell, float) else cell for cell in cells]
        texts = [f'"{text}"' if quote or separator in text else text for text in texts]
        return (separator + pad).join(texts)

    names = TIME_NAMES[len(spell(times[0]))]
    if pick([True, False]):
        header = [line(map(case, [*names, f"Wind speed ({speed_unit})", f"Active power [{power_unit}]", "Tmp °C"]))]
    else:
        header = [line(map(case, [*names, "WindSpeed", "Power", "Tmp"]))]
        header.append(line([*["-"] * len(names), speed_unit, power_unit, "°C"]))
    body = [
        line([*spell(t), missing if s is None else s * SPEED_UNITS[speed_unit], p * POWER_UNITS[power_unit], 4.5])
        for t, s, p in zip(times, speeds, powers, strict=True)
    ]
    body[20:20] = pick([[], [""], header, [separator * 3]])
    title = pick([[], ["Parc éolien, export", ""], ["# Exported: 2024-01-05 10:00", "#"]])
    end = pick(["\n", "\r\n", "\r"])
    data = (end.join(title + header + body) + pick(["", end, end * 3])).encode(
        pick(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    )
    path = tmp_path_factory.mktemp("dialect") / "t.csv"
    path.write_bytes(pick([bytes, gzip.compress, bz2.compress, lambda data: zipped(t=data)])(data))

    result = read(path)
    assert result.rows["ts"].to_list() == times
    assert result["speed_ms"] == pytest.approx(speeds)
    assert result["power_kw"] == pytest.approx(powers)
    assert (result.load_notes.rows_read, result.load_notes.rejects) == (40, [])


@pytest.mark.parametrize(
    ("speed", "powers", "expected"),
    [
        ("5,5", ["1,250", "-99.99", "-99.99", "0,5"], [1.25, 0.5]),
        ("5", ["1,250", "-999.9", "1,500", "7"], [1250, 1500, 7]),
    ],
)
def test_a_missing_value_code_tells_the_decimal_mark_only_where_nothing_else_does(save, speed, powers, expected):
    lines = [f"2020-01-13 0{hour}:00;{speed};{power}" for hour, power in enumerate(powers)]
    result = read(save("\n".join(["time;wind speed;power (kW)", *lines, ""])))
    assert result.rows["power_kw"].drop_nulls().to_list() == expected


def test_workbook_with_a_title_real_dates_and_a_sheet_a_turbine(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on this export"])
    for name in ("WTG1", "WTG2"):
        sheet = book.create_sheet(name)
        for row in ([], ["Farm report"], [], ["Date", "Time", "Wind speed", "Power"], [None, None, "m/s", "MW"]):
            sheet.append(row)
        for i in range(3):
            sheet.append([datetime(2020, 2, 1), datetime(2020, 2, 1, 0, 10 * i).time(), 6.5 + i, 0.25])
        sheet.append(["Total", None, 22.5, 0.75])
    book.save(tmp_path / "farm.dat")
    result = read(tmp_path / "farm.dat")
    assert result.assets == ["WTG1", "WTG2"]
    assert result["ts"][:3] == ["2020-02-01 00:00", "2020-02-01 00:10", "2020-02-01 00:20"]
    assert result["power_kw"] == [250] * 6
    assert [reject.line for reject in result.load_notes.rejects] == [9, 9]


def test_parquet_keeps_its_zone_and_its_text_stamps(tmp_path):
    stamps = pl.Series(["2020-06-01T02:00:00+02:00", "2020-06-01T02:10:00+02:00"])
    for time in (stamps, stamps.str.to_datetime(time_zone="Europe/Paris")):
        pl.DataFrame({"time": time, "ws": [5, 6], "power": [100.0, float("nan")]}).write_parquet(tmp_path / "t")
        assert read(tmp_path / "t")["ts"][0] == "2020-06-01 00:00"
        assert read(tmp_path / "t", ignore_offsets=True)["ts"][0] == "2020-06-01 02:00"
        assert read(tmp_path / "t")["power_kw"] == [100, None]


def test_thousands_separators(save):
    for row in ('"1,234.5"', '"1.234,5"', '"1\xa0234,5"', "1234.5"):
        assert read(save(f"{HEADER}2020-01-01 00:00,5,{row}\n2020-01-01 00:10,5,900\n"))["power_kw"] == [1234.5, 900]
    whole = f'{HEADER}2020-01-01 00:00,5.5,"1,234"\n2020-01-01 00:10,5.5,900\n'
    assert read(save(whole))["power_kw"] == [1234, 900]
    assert "decimals or thousands" in refusal(save(whole.replace("5.5", "5")))


def test_negative_numbers(save):
    rows = "".join(f"2020-01-01 00:{i}0,2,{text}\n" for i, text in enumerate(["-1.5", "−1.5", "(1.5)", "1.5-"]))
    assert read(save(HEADER + rows))["power_kw"] == [-1.5] * 4


@pytest.mark.parametrize(("name", "encoding"), [("Mühle 1", "cp1252"), ("Ветряк 1", "cp1251"), ("一号风机", "gbk")])
def test_code_pages(save, name, encoding):
    assert read(save(f"turbine,{HEADER}{name},2020-01-01 00:00,5,90\n".encode(encoding))).assets == [name]


def test_accents_are_one_spelling_and_survive_a_stray_byte(save):
    rows = "Évé,2020-01-01 00:00,5,90,\nE\u0301ve\u0301,2020-01-01 00:10,5,90,".encode() + b"\xb0\n"
    assert read(save(b"turbine,time,ws,power,note\n" + rows)).assets == ["Évé"]


def test_decimal_commas_that_start_late(save):
    text = "time;ws;power\n" + "".join(f"{1600000200 + 600 * i};{'0' if i < 700 else '5,6'};0\n" for i in range(702))
    assert read(save(text))["speed_ms"][-3:] == [0, 5.6, 5.6]


def test_a_code_is_a_value_among_its_like(save):
    rows = "".join(f"2020-01-01 00:{i}0,5,{watts}\n" for i, watts in enumerate([9500, 9999, 10400, 2e6]))
    assert read(save(f"time,ws,power (W)\n{rows}"))["power_kw"][1] == pytest.approx(9.999)


def test_rejects_keep_line_reason_and_text(save):
    lines = CLEAN.splitlines()
    lines[10], lines[20], lines[30] = "2020-13-45 00:00,5,5", "2020-01-13 03:10,5,5,5", "2020-01-13 04:50,5"
    lines[40] = '2020-01-13 06:30,"5,5'
    lines[50] = "2020-01-13 08:10,about 5,5"
    result = read(save("Title\n\n" + "\n".join(lines) + "\n"))
    assert [(r.line, r.reason, r.text) for r in result.load_notes.rejects] == [
        (13, "the stamp cannot be read", lines[10]),
        (23, "has 4 fields, not 3", lines[20]),
        (33, "has 2 fields, not 3", lines[30]),
        (43, "has an unclosed quote", lines[40]),
    ]
    assert (result.load_notes.rows_read, result.rows.height) == (120, 116)
    assert "line 53: 'about 5'" in result.assumed


def test_many_rejects_fail_the_load(save):
    message = refusal(save(CLEAN.replace("2020-01-13 05", "x").replace("2020-01-13 06", "x")))
    assert "12 of 120 rows" in message
    assert "line 32" in message


@pytest.mark.parametrize("form", ["text", "stamp", "gzip", "zip", "parquet", "utf-16", "zeros"])
def test_a_truncated_file_is_refused(save, form):
    parquet = io.BytesIO()
    pl.read_csv(CLEAN.encode()).write_parquet(parquet)
    data = {
        "text": CLEAN[:-9].encode(),
        "stamp": CLEAN[:-25].encode(),
        "gzip": gzip.compress(CLEAN.encode())[:-30],
        "zip": zipped(t=CLEAN)[:-30],
        "parquet": parquet.getvalue()[:-30],
        "utf-16": CLEAN.encode("utf-16")[:-1],
        "zeros": CLEAN[:-3].encode() + bytes(500),
    }[form]
    assert "is cut short" in refusal(save(data))


def test_what_is_no_table_is_named(save):
    assert "is empty" in refusal(save(""))
    assert "no rows below its header" in refusal(save(HEADER))
    assert "a web page" in refusal(save("<!DOCTYPE html><html>Not found</html>"))
    assert "a binary file" in refusal(save(bytes(range(256))))
    assert "3 names in its header, line 1, but 5 fields" in refusal(save(CLEAN.replace(".", ",")))


def test_a_second_table_is_not_read_as_the_first(save):
    other = "time,power,wind speed\n2020-01-14 00:00,500,6\n"
    assert "other columns from line 122" in refusal(save(CLEAN + other))
    result = read(save(f"{CLEAN}\n{other}"))
    assert result.rows.height == 120
    assert "other table from line 123" in result.assumed


def test_a_table_with_no_header_is_read_by_column_numbers(save):
    path = save(CLEAN.removeprefix(HEADER))
    assert "--map speed=" in refusal(path)
    assert read(path, map=("speed=2", "power=3")).rows.equals(read(save(CLEAN, "clean.csv")).rows)


def test_limits(save):
    assert "longer than the limit" in refusal(save(CLEAN + "9" * (2 * limits.LINE_BYTES)))
    assert "more than the limit of 10,000" in refusal(save("a," * 10_001 + "\n" + "1," * 10_001 + "\n"))
    nested = CLEAN
    for _ in range(limits.NESTING):
        nested = zipped(inner=nested)
    assert read(save(nested)).rows.height == 120
    assert "nests archives" in refusal(save(zipped(inner=nested)))


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped(t=data)])
def test_a_file_that_unpacks_without_end_is_refused(save, monkeypatch, pack):
    monkeypatch.setattr(limits, "FREE_BYTES", 1 << 16)
    monkeypatch.setattr(limits, "GROWTH", 20)
    assert "unpacks to more than the limit" in refusal(save(pack(CLEAN.encode() + b"\n" * (8 << 20))))


def test_blocks_and_spilling_change_nothing(save, monkeypatch):
    first = datetime(2020, 10, 1)
    lines = [f"T{i % 3},{first + timedelta(minutes=i // 3):%d/%m/%Y %H:%M},{i % 17},{i % 900}" for i in range(60_000)]
    lines[50_000] = "T2,never,1,1"
    path = save("turbine,time,ws,power\r\n" + "\r\n".join(lines) + "\r\n")
    whole = read(path)
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 1000)
    monkeypatch.setattr(spool, "MEMORY_BYTES", 1000)
    pieces = read(path)
    assert pieces.rows.equals(whole.rows)
    assert whole.rows.height == 59_999
    assert [(reject.line, reject.text) for reject in pieces.load_notes.rejects] == [(50_002, "T2,never,1,1")]
