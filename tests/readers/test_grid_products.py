"""What particular products leave unsaid, and the siblings of grid files that were once misread."""

from datetime import datetime

import numpy as np
import pytest

from grid_files import HOURS, MS, TYX, Read, axes, wind, write_grib, write_netcdf
from windetl.errors import WindetlError

pytestmark = pytest.mark.fast

SPEED = MS | {"standard_name": "wind_speed"}


@pytest.fixture
def grid(tmp_path):
    return lambda attributes=None, **variables: write_netcdf(tmp_path / "g.nc", attributes=attributes, **variables)


def first(result, name="ts"):
    return result.series[0][1][name][0]


@pytest.mark.parametrize(
    ("dataset", "level", "step", "hour"),
    [
        ("NCEP Reanalysis", "10 m", "0000-00-00 06:00:00", 6),
        ("NCEP/DOE AMIP-II Reanalysis (Reanalysis-2)", "10 m", "0000-00-00 06:00:00", 6),
        ("NCEP Reanalysis", "Surface", "0000-00-00 06:00:00", 0),
        ("NCEP Reanalysis Daily Averages", "10 m", "0000-00-01 00:00:00", 0),
        ("NOAA-CIRES 20th Century Reanalysis", "10 m", "0000-00-00 06:00:00", 0),
    ],
)
def test_only_nceps_forecasts_are_moved(grid, dataset, level, step, hour):
    said = MS | {"dataset": dataset, "level_desc": level}
    path = grid(
        **axes((0, 6, 12), (50, 52.5), time=HOURS | {"delta_t": step}), uwnd=(TYX, 3.0, said), vwnd=(TYX, 4.0, said)
    )
    assert first(Read(path)) == datetime(2020, 1, 1, hour)


@pytest.mark.parametrize("standard", ["LST", "UTC"])
def test_nasa_power_warns_of_its_clock(grid, standard):
    said = {"title": "NASA/POWER Source Native Resolution Hourly Data", "time_standard": standard}
    speed = {"WS50M": (TYX, 7.0, {"units": "m/s", "long_name": "Wind Speed at 50 Meters"})}
    result = Read(grid(said, **axes((19, 20, 21), lons=(-75, -74.375)), **speed))
    assert "warning: the stamps are taken as UTC" in result.notes
    assert "local solar time (UTC-5 here)" in result.notes
    assert result.specs("sampling") == {("mean",)}
    assert "solar" not in Read(grid(said, **axes((0, 24, 48)), **speed)).notes


def test_one_month_of_merra2_or_psl(grid):
    for path in (
        lambda: grid({"ShortName": "M2TMNXSLV"}, **axes((0.5,)), **wind()),
        lambda: grid(**axes((0,), time=HOURS | {"delta_t": "0000-01-00 00:00:00"}), **wind()),
    ):
        assert "vector mean" in Read(path()).notes
    assert "vector mean" not in Read(grid({"ShortName": "M2T1NXSLV"}, **axes((0.5,)), **wind())).notes


def test_one_month_of_nceps_grib(tmp_path):
    month = {"timeRangeIndicator": 123, "P2": 6, "numberIncludedInAverage": 124}
    messages = [{"shortName": name} | month | {"values": 3} for name in ("10u", "10v")]
    result = Read(write_grib(tmp_path / "m.grib", messages, "regular_ll_sfc_grib1"))
    assert "vector mean" in result.notes
    assert first(result) == datetime(2020, 1, 1)


def test_wrf_with_only_its_projection(grid):
    along = "time", "south_north", "west_east"
    path = grid(
        {"MAP_PROJ": 1, "TRUELAT1": 30.0, "TRUELAT2": 60.0, "STAND_LON": -97.0},
        time=axes()["time"],
        XLAT=(along[1:], [[45.7]], {}),
        XLONG=(along[1:], [[-120.0]], {}),
        U10=(along, 8.0, MS),
        V10=(along, 0.0, MS),
    )
    # The cone of 30° and 60° is 0.7156, and the node is 23° from the central meridian.
    assert first(Read(path), "direction_deg") == pytest.approx(270 - 0.7156 * 23, abs=0.01)


def test_ncl_and_cfgrib(grid):
    time = {"initial_time0_hours": (("time",), [0.0, 6.0], HOURS)}
    said = SPEED | {"forecast_time": 180, "forecast_time_units": "minutes", "level_indicator": 100, "level": 850}
    result = Read(grid(**time, lat=axes()["lat"], lon=axes()["lon"], WIND_GDS0_ISBL=(TYX, 7.0, said)))
    assert (first(result), result.specs("level_hpa")) == (datetime(2020, 1, 1, 3), {(850,)})
    with pytest.raises(WindetlError, match="it is a probability"):
        Read(grid(**axes(), si10=(TYX, 7.0, MS | {"GRIB_dataType": "ep"})))


@pytest.mark.parametrize(
    ("origin", "hour"),
    [
        ("2020-01-01T06Z", 6),
        ("2020-1-1  6:0:0", 6),
        ("2020-01-01 06:00:00 CET", 5),
        ("2020-01-01 06:00:00 0:00", 6),
        ("2020-01-01 06:00:00.0 -6:00", 12),
        ("2020-01-01T06:00:00+0100", 5),
        ("2020-01-01_06:00:00 (UTC)", 6),
        ("2020-01-01 UTC", 0),
    ],
)
def test_the_whole_origin_is_read(grid, origin, hour):
    assert first(Read(grid(**axes(time={"units": f"hours since {origin}"}), **wind()))) == datetime(2020, 1, 1, hour)


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        (axes(time={"units": "hours since 2020-01-01 00:00 local time"}) | wind(), "is not a date with an offset"),
        (
            axes() | {"ws": (TYX, 1.0, SPEED | {"cell_methods": "realization: standard_deviation"})},
            "standard_deviation",
        ),
        (axes() | {"ws": (TYX, 9.0, SPEED | {"cell_methods": "time: maximum"})}, "make it a maximum"),
    ],
)
def test_a_refusal_names_its_cause(grid, variables, cause):
    with pytest.raises(WindetlError, match=cause):
        Read(grid(**variables))


def test_a_mapped_variable_is_read_or_missed(grid):
    path = grid(**axes(), var1=(TYX, 7.0, MS))
    with pytest.raises(WindetlError, match="--map speed=NAME"):
        Read(path)
    assert first(Read(path, map=("speed=var1",)), "speed_ms") == 7
    with pytest.raises(WindetlError, match="No file has the variable var2"):
        Read(path, map=("speed=var1", "direction=var2"))


def test_a_valid_range_in_unpacked_units_is_passed_over(grid):
    packed = SPEED | {"scale_factor": 0.01}
    for ends, expected in ((np.array([0, 50], "f4"), 7), (np.array([0, 600], "i2"), None)):
        values = np.broadcast_to(np.array([700, 500, 500], "i2")[:, None, None], (3, 2, 2))
        assert first(Read(grid(**axes(), ws=(TYX, values, packed | {"valid_range": ends}))), "speed_ms") == expected


def test_bounds_with_no_method_are_an_assumption(grid):
    time = HOURS | {"bounds": "edges"}
    path = grid(**axes((6, 12), time=time), edges=(("time", "two"), [[0.0, 6], [6, 12]], {}), **wind())
    assert "means over the file's own intervals (--stamp)" in Read(path).notes
    assert first(Read(path, stamp="instant")) == datetime(2020, 1, 1, 6)


def test_zarr_is_named(cli, tmp_path):
    (tmp_path / "s.zarr" / "u").mkdir(parents=True)
    (tmp_path / "s.zarr" / "u" / ".zarray").write_text("{}")
    (tmp_path / "s.zarr" / "u" / "0").write_bytes(bytes(99))
    assert "Zarr" in cli.refused("load", "reanalysis", tmp_path / "s.zarr", "--dataset", "z")


def test_grib_behind_a_long_heading(tmp_path):
    path = write_grib(tmp_path / "b.grib", [{"shortName": "10si", "values": 7}])
    path.write_bytes(b"heading " * 100 + path.read_bytes())
    assert first(Read(path), "speed_ms") == 7
