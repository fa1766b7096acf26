"""Power curves, exclusions and asset tables."""

from datetime import datetime

import pytest

from reading import refusal
from windetl.readers.assets import read_assets
from windetl.readers.exclusions import read_exclusions
from windetl.readers.model import ReadOptions
from windetl.readers.power_curves import read_power_curves

pytestmark = pytest.mark.fast

POINTS = [(3, 0), (5, 150.5), (12, 2000), (25, 2000)]
WTG = """<?xml version="1.0" encoding="utf-8"?>
<WindTurbineGenerator Description="X 90">{}</WindTurbineGenerator>"""


@pytest.fixture
def save(tmp_path):
    def write(text):
        (tmp_path / "x90.txt").write_text(text, encoding="utf-8")
        return tmp_path / "x90.txt"

    return write


def stored(reader, path, **options):
    return [tuple(row.values()) for row in reader(path, ReadOptions(**options)).table.to_pylist()]


@pytest.mark.parametrize(
    "text",
    [
        "ws,power\n3,0\n5,150.5\n12,2000\n25,2000",
        "3 0\n5 150.5\n12 2000\n25 2000\n",
        "Type X\n\nv;Ct;P\nm/s;-;MW\n3;0,9;0\n5;0,8;0,1505\n12;0,4;2\n25;0,1;2\n",
        "Power [W],Wind Speed [m/s],Cp [-]\n2000000,25,0.1\n2000000,12,0.3\n150500,5,0.4\n0,3,0\n",
        ",wind_speed,value\n0,3,0\n1,5,150.5\n2,12,2000\n3,25,2000\n4,25,0\n",
    ],
)
def test_two_column_curves(save, text):
    assert stored(read_power_curves, save(text)) == [("x90", None, *point) for point in POINTS]


@pytest.mark.parametrize("header", ["ws,1.225,1.06", "Wind speed,rho=1.225 (kW),rho=1.06 (kW)", "ws,ad_1225,ad_106"])
def test_a_column_a_density(save, header):
    path = save(header + "\n" + "".join(f"{speed},{kw},{kw * 0.5}\n" for speed, kw in POINTS))
    rows = stored(read_power_curves, path, model="X")
    assert (rows[1], rows[5]) == (("X", 1.225, 5, 150.5), ("X", 1.06, 5, 75.25))


def test_a_row_a_type(save):
    path = save("turbine_type,3,4,5,6,8,10,12,25\nA/800,0,1e4,,2e5,4e5,7e5,8e5,8e5\nA/900,0,2e4,,2e5,4e5,7e5,9e5,9e5\n")
    assert len(stored(read_power_curves, path)) == 14
    assert stored(read_power_curves, path, model="a 900")[1] == ("a 900", None, 4, 20)
    assert "A/800, A/900" in refusal(path, read_power_curves, model="A")


def test_wtg(save):
    points = "".join(f'<DataPoint WindSpeed="{speed}" PowerOutput="{kw * 1000}"/>' for speed, kw in POINTS)
    text = WTG.format(f'<PerformanceTable AirDensity="1.1"><DataTable>{points}</DataTable></PerformanceTable>')
    assert stored(read_power_curves, save(text)) == [("X 90", 1.1, *point) for point in POINTS]
    assert "cut short" in refusal(save(text[:-40]), read_power_curves)


def test_pow(save):
    lines = [f'"{value}"\n' for value in ["X 90", 90, 0, 25, 3.5, *range(0, 3000, 100), "A comment"]]
    rows = stored(read_power_curves, save("".join(lines)))
    assert (len(rows), rows[3]) == (30, ("X 90", None, 4, 300))
    assert [row[3] for row in rows[24:26]] == [2400, 0]
    assert "cut short" in refusal(save("".join(lines[:20])), read_power_curves)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ws,power\n3,0\n5,lots\n12,2000\n25,2000\n", "line 3 has 'lots'"),
        ("ws,power\n3,0\n5,100\n5,120\n12,2000\n", "several powers at 5 m/s"),
        ("ws,power\n3,0\n5,0.1\n12,1\n", "share of the rating"),
        ("time,ws,power\n2020-01-01,3,0\n2020-01-02,5,100\n2020-01-03,6,200\n", "not a power curve"),
        ("ws,a_1.1,a_1.2\nca 3,9,10\n5,90,100\n12,2000,2000\n25,2000,2000\n", "line 2 has 'ca 3'"),
        ("ws;power\n3;10\n7;816\n8;1.327\n12;2.000\n", "thousands separators"),
        ("ws,power\n", "no rows"),
    ],
)
def test_what_is_no_curve(save, text, cause):
    assert cause in refusal(save(text), read_power_curves)


def test_exclusions(save):
    path = save('Sensor;From;To;Reason\nAll;13.07.2020 12:00;14.07.2020 00:00;"Ice;\nthick"\nSpd;01.02.2020 10:00\n')
    assert stored(read_exclusions, path, tz="Europe/Paris") == [
        (datetime(2020, 7, 13, 10), datetime(2020, 7, 13, 22), None, "Ice; thick"),
        (datetime(2020, 2, 1, 9), None, "Spd", None),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("start,stop\n2020-01-02,2020-01-01\n", "line 2 has a stop before its start"),
        ("start,stop\n2020-01-01,2020-01-02\nsoon,2020-01-03\n", "line 3 has a start that cannot be read"),
        ("start,stop\n01/02/2020,01/03/2020\n", "--date-order"),
        ("when,why\n2020-01-01,ice\n", "needs a start and a stop"),
    ],
)
def test_faulty_exclusions_load_nothing(save, text, cause):
    assert cause in refusal(save(text), read_exclusions)


def test_assets(save):
    path = save("Layout\n\nID;Title;Latitude;Longitude;Rated power (MW)\n7;Moor 1;53°30'0\"N;6,25 W;2,05\n")
    assert stored(read_assets, path) == [("Moor 1", 53.5, -6.25, 2050)]
    assert stored(read_assets, save("name,rating,hub height\n-,-,-\nT1,2.3 MW,80 m\n")) == [("T1", 2300, 80)]
    assert "not a number" in refusal(save("name,rated power\nT1,2050\nT2,2000\nT3,big\n"), read_assets)
