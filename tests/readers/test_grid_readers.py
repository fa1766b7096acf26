"""The layouts, units, calendars and projections of NetCDF and GRIB files."""

import bz2
import gzip
import itertools
import pickle
import tarfile
import zipfile
from collections import Counter
from datetime import datetime, timedelta

import numpy as np
import pyproj
import pytest
from pytest import approx

from grid_files import HOURS, MS, TYX, Read, axes, wind, write_grib, write_netcdf
from windetl.errors import WindetlError
from windetl.readers.grids import stream
from windetl.readers.grids.plan import plan_units

pytestmark = pytest.mark.fast

GEOD = pyproj.Geod(a=6371229, b=6371229)
YX = ("time", "y", "x")


@pytest.fixture
def nc(tmp_path):
    names = (tmp_path / f"{i}.nc" for i in itertools.count())
    return lambda *arguments, **variables: write_netcdf(next(names), *arguments, **variables)


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_any_axis_order(nc, order):
    u = np.arange(1.0, 25).reshape(4, 2, 3)
    dimensions = tuple(TYX[i] for i in order)
    read = Read(nc(**axes(range(4), (51, 50), (4, 5, 6)), **wind(u.transpose(order), 0.0, dimensions)))
    assert read.at(lat=50, lon=5)["speed_ms"] == [5, 11, 17, 23]


def test_direction_is_where_the_wind_comes_from_and_a_calm_has_none(nc):
    u, v = (np.array(c, float)[:, None, None] * np.ones((2, 2)) for c in ([0, -1, 0, 1, 3, 0], [-1, 0, 1, 0, 4, 0]))
    node = Read(nc(**axes(range(6)), **wind(u, v))).at(lat=50, lon=4)
    assert node["direction_deg"] == [0, 90, 180, 270, 216.87, None]
    assert node["speed_ms"] == [1, 1, 1, 1, 5, 0]


def test_speed_and_direction_with_heights_as_a_dimension(nc):
    hyx = ("time", "height", "lat", "lon")
    speeds = np.broadcast_to(np.array([10.0, 20.0])[:, None, None], (3, 2, 2, 2))
    height = (("height",), [50.0, 100.0], {"units": "m"})
    towards = {"standard_name": "wind_to_direction", "units": "degree"}
    read = Read(nc(**axes(), height=height, WS=(hyx, speeds, {"units": "knots"}), heading=(hyx, 270.0, towards)))
    node = read.at(lat=50, lon=4, height_m=100)
    assert (node["speed_ms"][0], node["direction_deg"][0]) == (approx(20 * 1852 / 3600, abs=1e-4), 90)


@pytest.mark.parametrize(
    ("u", "v", "attributes", "level"),
    [
        ("U50M", "V50M", {}, (50, None)),
        ("ua100m", "va100m", {}, (100, None)),
        ("ua850", "va850", {}, (None, 850)),
        ("U250", "V250", {"long_name": "wind_at_250_hPa"}, (None, 250)),
        ("u200", "v200", {}, (200, None)),
        ("uas", "vas", {}, (10, None)),
        ("u", "v", {"long_name": "10 min mean wind at 60 m"}, (60, None)),
        ("U_10M", "V_10M", {}, (10, None)),
        ("UGRD_80maboveground", "VGRD_80maboveground", {}, (80, None)),
        ("uwnd", "vwnd", {"long_name": "wind in m/s at sigma level 995"}, (None, None)),
    ],
)
def test_the_level_comes_from_the_name(nc, u, v, attributes, level):
    path = nc(**axes(), **{u: (TYX, 3.0, MS | attributes), v: (TYX, 4.0, MS | attributes)})
    assert Read(path).specs("height_m", "level_hpa") == {level}


def test_a_scalar_height_does_not_override_a_variables_own(nc):
    merged = {name: (TYX, 1.0, MS | {"coordinates": "heightAboveGround"}) for name in ("u10", "v10")}
    merged |= {f"{c}100": (TYX, 2.0, merged["u10"][2] | {"long_name": f"100 metre {c} wind component"}) for c in "uv"}
    path = nc(**axes(), heightAboveGround=((), 10.0, {"units": "m"}), **merged)
    assert Read(path).specs("height_m") == {(10,), (100,)}


def test_gusts_maxima_and_currents_are_not_wind(nc):
    path = nc(
        **axes(),
        sfcWindmax=(TYX, 9.0, MS | {"standard_name": "wind_speed", "cell_methods": "time: maximum"}),
        fg10=(TYX, 9.0, MS | {"long_name": "10 metre wind gust"}),
        u=(TYX, 1.0, MS | {"standard_name": "eastward_sea_water_velocity"}),
        v=(TYX, 1.0, MS | {"standard_name": "northward_sea_water_velocity"}),
    )
    with pytest.raises(WindetlError, match=r"holds sfcWindmax, fg10 \(10 metre wind gust\), u, v, but no wind"):
        Read(path)


def test_an_ocean_models_momentum_is_not_wind(nc):
    path = nc(**axes(), **{name: (TYX, 0.3, MS | {"long_name": f"{name}-momentum component"}) for name in "uv"})
    with pytest.raises(WindetlError, match="but no wind"):
        Read(path)


def test_map_names_variables_that_nothing_describes(nc):
    path = nc(**axes(), var165=(TYX, 3.0, {}), var166=(TYX, 4.0, {}))
    read = Read(path, map=("u=var165", "v=var166"), height=10)
    assert read.at(lat=50, lon=4, height_m=10)["speed_ms"] == [5, 5, 5]
    assert "var165 is in m/s" in read.notes


def test_members_and_pressure_levels_are_kept_apart(nc):
    dimensions = ("number", "time", "plev", "lat", "lon")
    u = np.broadcast_to(np.array([[1.0, 2], [3, 4]])[:, None, :, None, None], (2, 3, 2, 2, 2))
    levels = {"number": (("number",), [0, 1], {}), "plev": (("plev",), [85000.0, 50000.0], {"units": "Pa"})}
    read = Read(nc(**axes(), **levels, ua=(dimensions, u, MS), va=(dimensions, 0.0, MS), t2m=(TYX, 280.0, {})))
    assert len(read.series) == 16
    assert read.at(lat=50, lon=4, member=1, level_hpa=850)["speed_ms"] == [3, 3, 3]
    assert "temperature_c" not in read.at(lat=50, lon=4, member=0, level_hpa=500)


def test_model_levels_are_refused_with_the_reason(nc):
    dimensions = ("time", "lev", "lat", "lon")
    path = nc(**axes(), lev=(("lev",), [136, 137], {}), u=(dimensions, 1.0, MS), v=(dimensions, 1.0, MS))
    with pytest.raises(WindetlError, match="its dimension lev is not a height"):
        Read(path)


def test_final_values_win_over_provisional_ones(nc):
    dimensions = ("time", "expver", "lat", "lon")
    u = np.array([[9, 1], [9, 2], [3, np.nan]])[:, :, None, None] * np.ones((2, 2))
    read = Read(nc(**axes(), expver=(("expver",), [5, 1], {}), **wind(u, 0 * u, dimensions)))
    assert read.at(lat=50, lon=4)["speed_ms"] == [1, 2, 3]
    assert "1 times from 2020-01-01 have only provisional values" in read.notes
    u = np.array([9.0, 1, 2])[:, None, None] * np.ones((2, 2))
    read = Read(nc(**axes((0, 0, 1)), expver=(("time",), ["0005", "0001", "0005"], {}), **wind(u, 0.0)))
    assert read.at(lat=50, lon=4)["speed_ms"] == [1, 2]


def test_forecasts_hold_at_their_valid_time_and_the_shortest_wins(nc):
    dimensions = ("time", "step", "lat", "lon")
    u = np.array([[1.0, 2, 9], [3, 4, 5]])[:, :, None, None] * np.ones((2, 2))
    starts = axes((0, 12), time=HOURS | {"standard_name": "forecast_reference_time"})
    read = Read(nc(**starts, step=(("step",), [0, 6, 12], {"units": "hours"}), **wind(u, 0.0, dimensions)))
    node = read.at(lat=50, lon=4, step_s=21600)
    assert (node["speed_ms"], node["ts"][-1]) == ([1, 2, 3, 4, 5], datetime(2020, 1, 2))


def test_ncep_wind_pressure_and_mask_from_five_files(nc):
    """R1 counts from year 1 of the mixed calendar, and gives the valid range of packed values in unpacked units."""
    time = {"units": "hours since 1-1-1 00:00:0.0"}
    hours = 17172264 + 6 * np.arange(4)
    gaussian = {"lats": (54.2846, 52.3799), "lons": (0, 1.875, 358.125), "time": time}
    packed = {"add_offset": 207.65, "scale_factor": 0.01, "missing_value": np.int16(32766), "level_desc": "10 m"}
    packed |= {"units": "m/s", "valid_range": np.array([-102, 102], "f4")}
    u = np.full((4, 2, 3), 300 - 20765, "i2")
    u[1] = 32766
    pascals = {"add_offset": 119765.0, "scale_factor": 1.0, "units": "Pascals"}
    read = Read(
        nc("NETCDF3_CLASSIC", **axes(hours, **gaussian), uwnd=(TYX, u, packed)),
        nc("NETCDF3_CLASSIC", **axes(hours, **gaussian), vwnd=(TYX, np.int16(400 - 20765), packed)),
        nc(**axes(hours, **gaussian), air=(TYX, 283.15, {"long_name": "4xDaily Air temperature at 2 m"})),
        nc(**axes([0], **gaussian), land=(TYX, [[[0.0, 1, 0], [0, 1, 1]]], {})),
        nc(**axes(hours, (55, 52.5), (0, 357.5), time), slp=(TYX, np.int16(101325 - 119765), pascals)),
    )
    [(spec, node)] = [s for s in read.series if (s[0].lat, s[0].lon) == (52.3799, -1.875)]
    assert (spec.height_m, spec.step_s, spec.sampling, spec.attributes["land_fraction"]) == (
        10,
        21600,
        "instant",
        "1.0",
    )
    assert (node["ts"][0], node["speed_ms"], node["temperature_c"][0]) == (datetime(1960, 1, 1), [5, None, 5, 5], 10)
    assert read.at(lat=55, lon=-2.5, height_m=None)["sea_level_pressure_hpa"] == [1013.25] * 4


def _unrotate(rlat, rlon, pole_lat=39.25, pole_lon=-162):
    """Tilt the rotated sphere about its y axis, then turn it about the earth's."""
    phi, lam, tilt = np.radians(rlat), np.radians(rlon), np.radians(90 - pole_lat)
    x, y, z = np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)
    x, z = x * np.cos(tilt) - z * np.sin(tilt), x * np.sin(tilt) + z * np.cos(tilt)
    return np.degrees(np.arcsin(z)), pole_lon + 180 + np.degrees(np.arctan2(y, x))


@pytest.mark.parametrize(("names", "is_turned"), [(("U10", "V10"), True), (("uas", "vas"), False)])
def test_remo_wind_on_a_rotated_grid_without_positions(nc, names, is_turned):
    pole = {"grid_mapping_name": "rotated_latitude_longitude"}
    pole |= {"grid_north_pole_latitude": 39.25, "grid_north_pole_longitude": -162.0}
    dimensions, own = ("time", "rlat", "rlon"), MS | {"grid_mapping": "rotated_pole"}
    read = Read(
        nc(
            time=(("time",), [19790101.0, 19790101.25], {"units": "day as %Y%m%d.%f"}),
            rlat=(("rlat",), [0.0, 20.0], {"standard_name": "grid_latitude"}),
            rlon=(("rlon",), [-25.0, 0.0], {"standard_name": "grid_longitude"}),
            rotated_pole=((), 0, pole),
            **{names[0]: (dimensions, 0.0, own), names[1]: (dimensions, 5.0, own)},
        )
    )
    assert read.at(lat=50.75, lon=18)["ts"] == [datetime(1979, 1, 1), datetime(1979, 1, 1, 6)]
    spec, node = read.series[2]
    (lat, lon), (next_lat, next_lon) = _unrotate(20, -25), _unrotate(20.001, -25)
    assert (spec.lat, spec.lon) == approx((lat, lon), abs=1e-5)
    bearing = GEOD.inv(lon, lat, next_lon, next_lat)[0]
    assert bearing < -30
    assert node["direction_deg"][0] == approx(180 + bearing * is_turned, abs=0.01)


@pytest.mark.parametrize(("gives", "sign"), [("mapping", 1), ("mapping", -1), ("positions", 1), ("positions", -1)])
def test_lambert_wind_is_turned_by_the_cone_constant(nc, gives, sign):
    x, y = np.array([600e3, 610e3, 620e3]), np.array([10e3, 0])
    variables = {"time": axes()["time"]}
    if gives == "mapping":
        cone = {"grid_mapping_name": "lambert_conformal_conic", "earth_radius": 6371229.0}
        cone |= {"standard_parallel": 50.0 * sign, "latitude_of_projection_origin": 50.0 * sign}
        variables |= {"crs": ((), 0, cone | {"longitude_of_central_meridian": 10.0})}
        variables |= {"x": (("x",), x / 1000, {"units": "km"}), "y": (("y",), y / 1000, {"units": "km"})}
    else:
        projection = pyproj.Proj(proj="lcc", lat_1=50 * sign, lat_0=50 * sign, lon_0=10, R=6371229)
        lons, lats = projection(*np.meshgrid(x, y), inverse=True)
        variables |= {"XLAT": (YX, np.stack([lats] * 3), {}), "XLONG": (YX, np.stack([lons] * 3), {})}
    read = Read(nc(**variables, x_wind_10m=(YX, 5.0, MS), y_wind_10m=(YX, 0.0, MS)))
    assert len(read.series) == 6
    for spec, node in read.series:
        assert 18 < spec.lon < 19
        assert node["direction_deg"][0] == approx(270 + np.sin(np.radians(50 * sign)) * (spec.lon - 10), abs=0.01)


@pytest.mark.parametrize("indexing", ["ij", "xy"])
def test_a_plain_grid_with_positions_in_two_dimensions_is_not_turned(nc, indexing):
    lats, lons = np.meshgrid([52.0, 51, 50], [6.0, 5, 4], indexing=indexing)
    places = {"time": axes()["time"], "lat": (("a", "b"), lats, {}), "lon": (("a", "b"), lons, {})}
    assert Read(nc(**places, **wind(5.0, 0.0, ("time", "a", "b")))).at(lat=50, lon=4)["direction_deg"][0] == 270


@pytest.mark.parametrize("layout", ["orthogonal", "contiguous", "indexed", "incomplete", "flat"])
def test_station_layouts(nc, layout):
    station, times, speeds = np.array([0, 0, 0, 1, 1]), np.array([0.0, 1, 2, 1, 2]), np.array([1.0, 2, 3, 4, 5])
    lats, lons, padded = np.array([50.0, 60]), np.array([4.0, 350]), np.array([[1, 2, 3], [np.nan, 4, 5]])
    variables = {"lat": (("station",), lats, {}), "lon": (("station",), lons, {})}
    variables |= {"time": (("obs",), times, HOURS), "wspd": (("obs",), speeds, MS)}
    variables |= {
        "orthogonal": {"time": (("obs",), times[:3], HOURS), "wspd": (("station", "obs"), padded, MS)},
        "contiguous": {"row_size": (("station",), [3, 2], {"sample_dimension": "obs"})},
        "indexed": {"which": (("obs",), station, {"instance_dimension": "station"})},
        "incomplete": {
            "time": (("station", "obs"), [[0, 1, 2], [1, 2, np.nan]], HOURS),
            "wspd": (("station", "obs"), [[1, 2, 3], [4, 5, np.nan]], MS),
        },
        "flat": {"lat": (("obs",), lats[station], {}), "lon": (("obs",), lons[station], {})},
    }[layout]
    read = Read(nc(**variables))
    assert read.at(lat=50, lon=4)["speed_ms"] == [1, 2, 3]
    assert read.at(lat=60, lon=-10)["speed_ms"] == [None, 4, 5]


@pytest.mark.parametrize(
    ("calendar", "days", "last"),
    [("noleap", 730, 31), ("365_day", 730, 31), ("360_day", 720, 30), ("all_leap", 732, 31), ("julian", 731, 31)],
)
def test_odd_calendars_lose_nothing_and_repeat_no_stamp(nc, calendar, days, last):
    time = {"units": "days since 2003-01-01", "calendar": calendar}
    speeds = np.arange(4.0 * days)[:, None, None] / 100
    [(spec, node)] = Read(nc(**axes(np.arange(4 * days) / 4, [50], [4], time), sfcWind=(TYX, speeds, MS))).series
    assert node["speed_ms"] == approx(speeds.ravel().tolist())
    assert node["ts"] == sorted(set(node["ts"]))
    assert (node["ts"][0], node["ts"][-1], spec.step_s) == (datetime(2003, 1, 1), datetime(2004, 12, last, 18), 21600)
    by_month = Counter((ts.year, ts.month) for ts in node["ts"])
    assert len(by_month) == 24
    assert min(by_month.values()) >= 4 * 28
    assert spec.attributes["calendar"] == calendar.replace("365_day", "noleap")


@pytest.mark.parametrize(
    ("times", "time", "method", "first", "step_s", "sampling"),
    [
        ([0, 30, 60], {"units": "days since 2020-02-01", "calendar": "360_day"}, "", "2020-02-01", 31 * 86400, "mean"),
        ([15.5, 45, 74.5], {"units": "days since 2021-01-01"}, "", "2021-01-01", 31 * 86400, "mean"),
        (
            [0.5, 1.5, 2.5],
            {"units": "months since 1960-01-01", "calendar": "360"},
            "",
            "1960-01-01",
            31 * 86400,
            "mean",
        ),
        ([12, 36, 60], HOURS, "", "2020-01-01", 86400, "mean"),
        ([12, 36, 60], HOURS, "time: point", "2020-01-01 12:00", 86400, "instant"),
        ([0.5, 1.5, 2.5], HOURS, "", "2020-01-01", 3600, "mean"),
        ([1.5, 4.5, 7.5], HOURS, "", "2020-01-01", 10800, "mean"),
        ([3, 9, 15], HOURS, "", "2020-01-01 03:00", 21600, "instant"),
        ([3, 9, 15], HOURS, "area: time: mean", "2020-01-01", 21600, "mean"),
        ([0.0417, 0.0833, 0.125], {"units": "days since 2020-01-01"}, "", "2020-01-01 01:00", 3600, "instant"),
        ([0, 1, 2], {"units": "hours since 2020-01-01 00:00:00 -6:00"}, "", "2020-01-01 06:00", 3600, "instant"),
    ],
)
def test_what_a_stamp_marks(nc, times, time, method, first, step_s, sampling):
    [(spec, node)] = Read(nc(**axes(times, [50], [4], time), sfcWind=(TYX, 5.0, MS | {"cell_methods": method}))).series
    assert (node["ts"][0], spec.step_s, spec.sampling) == (datetime.fromisoformat(first), step_s, sampling)


def test_bounds_place_a_mean_that_is_stamped_at_its_end(nc):
    time = {"units": "days since 2021-01-01", "bounds": "edges", "calendar": "noleap"}
    edges = (("time", "two"), [[0.0, 31], [31, 59]], {})
    read = Read(nc(**axes([31, 59], time=time), edges=edges, **wind()))
    assert read.at(lat=50, lon=4)["ts"] == [datetime(2021, 1, 1), datetime(2021, 2, 1)]
    assert "monthly mean u and v is a vector mean, too low" in read.notes
    assert read.series[0][0].attributes["vector_mean"] == "true"


def test_a_mean_speed_is_preferred_to_mean_components(nc):
    daily = axes([12, 36, 60])
    read = Read(*(nc(**daily, **{name: (TYX, x, MS)}) for name, x in (("uas", 3.0), ("sfcWind", 8.0), ("vas", 0.0))))
    node = read.at(lat=50, lon=4)
    assert (node["speed_ms"][0], node["direction_deg"][0]) == (8, 270)
    assert "vector mean" not in read.notes


def test_files_of_one_time_each_share_their_step(nc):
    read = Read(*(nc(**axes([hour + 0.5], [50], [4]), **wind()) for hour in range(3)))
    assert read.specs("step_s", "sampling") == {(3600, "mean")}
    assert read.series[1][1]["ts"] == [datetime(2020, 1, 1, 1)]


@pytest.mark.parametrize("lons", [np.arange(0, 361, 2), np.arange(-180, 181, 2)])
@pytest.mark.parametrize(
    ("bbox", "kept"),
    [((-4, 50, 2, 50), {-4, -2, 0, 2}), ((356, 49, 2, 50.5), {-4, -2, 0, 2}), ((177, 50, -177, 50), {178, -180, -178})],
)
def test_boxes_across_greenwich_and_the_date_line(nc, lons, bbox, kept):
    read = Read(nc(**axes(lons=lons), **wind(np.ones((3, 2, 1)) * (lons % 360 / 10), 0.0)), bbox=bbox)
    assert sorted(spec.lon for spec, _ in read.series) == sorted(kept)
    assert all(node["speed_ms"][0] == approx(spec.lon % 360 / 10) for spec, node in read.series)


@pytest.mark.parametrize(
    ("lat", "lon", "lats", "lons"),
    [(50.2, -0.3, (50, 51), (-1, 0)), (50.9, 179.5, (50, 51), (179, -180)), (51, 5, (51, 52), (5, 6))],
)
def test_the_four_nodes_around_a_point(nc, lat, lon, lats, lons):
    read = Read(nc(**axes(lats=(52, 51, 50, 49), lons=range(360)), **wind()), lat=lat, lon=lon)
    assert read.specs("lat", "lon") == set(itertools.product(lats, lons))


def test_a_site_keeps_the_pressure_nodes_that_a_gradient_needs(nc):
    lats, lons = np.arange(48, 53, 0.25), np.arange(2, 8, 0.25)
    read = Read(nc(**axes(lats=lats, lons=lons), **wind(), msl=(TYX, 101325.0, {})), lat=50.1, lon=5.1)
    within = {(a, o) for a in lats for o in lons if GEOD.inv(5.1, 50.1, o, a)[2] <= 100e3}
    assert {(lat, lon) for lat, lon, height in read.specs("lat", "lon", "height_m") if height is None} == within
    assert len(read.series) == len(within) + 4


def test_low_hills_give_surface_pressure_away_and_a_deep_storm_is_kept(nc):
    grid = axes(6 * np.arange(8), np.arange(50, 55, 0.5), np.arange(0, 5, 0.5))
    hills = np.random.default_rng(1).uniform(0, 3000, (10, 10))
    read = Read(nc(**grid, **wind(), psl=(TYX, 101300 - hills + np.zeros((8, 1, 1)), {})))
    assert "psl is surface pressure, not sea-level pressure" in read.notes
    assert read.specs("height_m") == {(10,)}
    assert read.at(lat=50, lon=0)["pressure_hpa"][0] == approx(1013 - hills[0, 0] / 100, abs=1e-3)
    y, x = np.ogrid[:10, :10]
    storm = np.array([100000 - 7500 * np.exp(-((x - t) ** 2 + (y - 5) ** 2) / 30) for t in range(8)])
    assert Read(nc(**grid, msl=(TYX, storm, {}))).at(lat=52.5, lon=0)["sea_level_pressure_hpa"][0] == 925


def test_terrain_and_mask_come_from_a_larger_invariant_file(nc):
    geopotential = {"long_name": "Geopotential", "units": "m**2 s**-2"}
    fixed = nc(
        **axes([0], (51, 50, 49), (3, 4, 5), {"units": "hours since 1900-01-01"}),
        z=(TYX, 9.80665 * np.arange(9.0).reshape(1, 3, 3) * 100, geopotential),
        sftlf=(TYX, 25.0, {"units": "%"}),
    )
    [spec] = [spec for spec, _ in Read(fixed, nc(**axes(), **wind())).series if (spec.lat, spec.lon) == (50, 5)]
    assert (float(spec.attributes["terrain_m"]), float(spec.attributes["land_fraction"])) == (500, 0.25)
    aloft = (TYX, 55000 + 100 * np.arange(12.0).reshape(3, 2, 2), geopotential)
    assert "terrain_m" not in Read(nc(**axes(), **wind(), z=aloft)).series[0][0].attributes


def test_archives(nc, tmp_path):
    both, u, v = nc(**axes(), **wind()), nc(**axes(), u10=(TYX, 3.0, MS)), nc(**axes(), v10=(TYX, 4.0, MS))
    with zipfile.ZipFile(tmp_path / "zip.nc", "w") as zipped, tarfile.open(tmp_path / "a.tgz", "w:gz") as tarred:
        zipped.writestr("readme.txt", "Made for a test.")
        for path in (u, v):
            zipped.write(path, path.name)
            tarred.add(path, path.name)
    (tmp_path / "a.gz").write_bytes(gzip.compress(both.read_bytes()))
    (tmp_path / "a.bz2").write_bytes(bz2.compress(both.read_bytes()))
    for name in ("zip.nc", "a.tgz", "a.gz", "a.bz2"):
        assert Read(tmp_path / name).at(lat=50, lon=4)["speed_ms"] == [5, 5, 5]


def test_tiles_in_one_archive_share_their_edge_once(nc, tmp_path):
    with zipfile.ZipFile(tmp_path / "tiles.zip", "w") as zipped:
        for path in (nc(**axes(lons=(4, 5)), **wind()), nc(**axes(lons=(5, 6)), **wind())):
            zipped.write(path, path.name)
    assert sorted(spec.lon for spec, _ in Read(tmp_path / "tiles.zip").series) == [4, 4, 5, 5, 6, 6]


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4", "grib"])
def test_a_file_cut_anywhere_is_refused(nc, tmp_path, form):
    if form == "grib":
        path = write_grib(tmp_path / "a.grib", [{"shortName": name, "values": 3} for name in ("10u", "10v", "msl")])
    else:
        path = nc(form, **axes(range(200)), **wind())
    whole = path.read_bytes()
    for length in (0, 3, 40, len(whole) // 2, len(whole) * 9 // 10, len(whole) - 1):
        path.write_bytes(whole[:length])
        with pytest.raises(WindetlError, match="Download it again"):
            Read(path)


def test_a_grib_subset_may_carry_one_byte_too_many_after_each_message(tmp_path):
    u, v = (write_grib(tmp_path / n, [{"shortName": n, "values": x}]).read_bytes() for n, x in (("10u", 3), ("10v", 4)))
    path = tmp_path / "subset.grib2"
    path.write_bytes(u + b"G" + v + b"G")
    assert Read(path).at(lat=50, lon=5)["speed_ms"] == approx([5])
    path.write_bytes(u + v + b"GR")
    with pytest.raises(WindetlError, match="Download it again"):
        Read(path)


@pytest.mark.parametrize(
    ("lons", "span"), [([170, 180, 190], "170 to -170"), (np.delete(np.arange(360), 1), "-180 to 179")]
)
def test_the_span_of_longitudes_is_told_eastward(nc, lons, span):
    [unit] = plan_units([nc(**axes(lons=lons), **wind())])
    assert unit.read().load_notes.understood[0].endswith(f"longitudes {span}")


def test_small_slabs_and_shares_give_the_same_values(nc, monkeypatch):
    u = np.random.default_rng(0).uniform(1, 9, (30, 2, 2)).round(2)
    path = nc(**axes(np.arange(30)[::-1]), **wind(u, 0.0))
    monkeypatch.setattr(stream, "SLAB_VALUES", 28)
    monkeypatch.setattr(stream, "BATCH_ROWS", 10)
    assert Read(path).at(lat=51, lon=4)["speed_ms"] == u[::-1, 1, 0].tolist()
    [unit] = pickle.loads(pickle.dumps(plan_units([path])))
    [batch] = unit.read(stamps=unit.stamps[[0, 20]], series=range(2, 4)).batches
    assert batch["speed_ms"].to_pylist() == u[[29, 9], 1].T.ravel().tolist()
    assert batch["series_index"].to_pylist() == [2, 2, 3, 3]


@pytest.mark.parametrize("sample", ["regular_ll_sfc_grib1", "regular_ll_sfc_grib2"])
def test_grib_forecasts_with_a_bitmap(tmp_path, sample):
    runs = [(0, 0, 1), (0, 6, 9), (600, 0, 2), (600, 6, 3)]
    messages = [
        {"shortName": name, "dataTime": time, "step": step, "bitmapPresent": 1, "values": [x, x, x, x, 2 * x, 9999]}
        for time, step, speed in runs
        for name, x in (("100u", speed), ("100v", 0))
    ]
    read = Read(write_grib(tmp_path / "a.bin", messages, sample))
    node = read.at(lat=50, lon=5, height_m=100, step_s=21600)
    assert node["speed_ms"] == approx([2, 4, 6], abs=1e-3)
    assert node["ts"] == [datetime(2020, 1, 1) + timedelta(hours=6 * i) for i in range(3)]
    assert len(read.series) == 5
