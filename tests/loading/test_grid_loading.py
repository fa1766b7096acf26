"""`windetl load reanalysis` with grids: the real files, and what a load promises."""

import hashlib
import shutil
import sys
import weakref
from datetime import datetime

import eccodes
import netCDF4
import numpy as np
import pyarrow as pa
import pyproj
import pytest
from pytest import approx

from grid_files import MS, TYX, Read, axes, wind, write_netcdf
from support import row, rows, value
from windetl.database.arrow_tables import registered
from windetl.database.connect import connect
from windetl.errors import WindetlError
from windetl.loading import load
from windetl.readers.grids import stream, tallies
from windetl.readers.grids.plan import plan_units
from windetl.readers.model import ReadOptions

GEOD = pyproj.Geod(a=6371229, b=6371229)
WIDE = {"lats": range(48, 54), "lons": range(2, 8)}


@pytest.mark.parametrize(
    ("name", "holds"),
    [
        ("era5_zip_no_wind.nc", "sst (Sea surface temperature), slhf"),
        ("ncep_r1_no_wind.nc", "air (4xDaily Air temperature at 2 m), but no wind"),
        ("remo_no_wind.nc", "tasmax"),
        ("merra2_u.nc4", "U50M (eastward_wind_at_50_meters), but lacks the v component"),
    ],
)
def test_a_real_file_without_wind_is_refused(shared_data, name, holds):
    with pytest.raises(WindetlError) as refusal:
        Read(shared_data / "grid" / name)
    assert f"{name}: holds {holds}" in str(refusal.value)


def test_real_files_in_the_warehouse(cli, warehouse, shared_data):
    grids = shared_data / "grid"
    cli.ok("load", "reanalysis", grids / "horns_rev", "--dataset", "era5", "--site", "horns")
    at_node = "from records join series using (series) where lat = 55.5 and lon = 7.75 and height_m = 100"
    assert row(warehouse, f"select count(*), avg(speed_ms) {at_node}") == (105192, approx(9.7404, abs=5e-5))
    said = cli.ok("load", "reanalysis", grids / "cfsr_false_psl.nc", "--dataset", "cfsr", "--bbox", "0,36,8,40").err
    assert "psl is surface pressure" in said
    assert value(warehouse, "select count(sea_level_pressure_hpa) from records") == 0
    cli.ok("load", "reanalysis", grids / "era5_levels_ensemble.grib", "--dataset", "eda", "--bbox", "5,50,5,50")
    members = "select member, count(*) from records join series using (series) where dataset = 'eda' group by 1"
    assert sorted(rows(warehouse, members)) == [(0, 12), (1, 12)]


def test_real_grid_relative_wind_is_turned_to_true_north(shared_data):
    """NCEP's grid 211 is a cone tangent at 25 N, about 95 W; AROME's is tangent at 63 N, about 15 E."""
    path = shared_data / "grid" / "nam_lambert.grib2"
    fields = {}
    eccodes.codes_grib_multi_support_on()
    with path.open("rb") as file:
        while (message := eccodes.codes_grib_new_from_file(file)) is not None:
            if (name := eccodes.codes_get(message, "shortName")) in ("10u", "10v", "prmsl"):
                fields[name] = eccodes.codes_get_values(message)[0]
            eccodes.codes_release(message)
    eccodes.codes_grib_multi_support_off()
    read = Read(path, bbox=(-133.5, 12.1, -133.4, 12.2))
    turned = np.degrees(np.arctan2(-fields["10u"], -fields["10v"])) + np.sin(np.radians(25)) * (-133.459 + 95)
    assert read.at(height_m=10)["direction_deg"] == [approx(turned % 360, abs=0.01)]
    assert read.at(height_m=None, level_hpa=None)["sea_level_pressure_hpa"] == [approx(fields["prmsl"] / 100)]

    path = shared_data / "grid" / "arome_lambert.nc"
    with netCDF4.Dataset(path) as file:
        u, v, lat, lon = (float(file[n][:].flat[0]) for n in ("x_wind_10m", "y_wind_10m", "latitude", "longitude"))
    turned = np.degrees(np.arctan2(-u, -v)) + np.sin(np.radians(63)) * (lon - 15)
    assert Read(path, bbox=(lon, lat, lon, lat)).at()["direction_deg"][0] == approx(turned % 360, abs=0.01)


def test_a_real_rotated_grib_points_at_its_own_pole(shared_data):
    path = shared_data / "grid" / "rotated.grib"
    with path.open("rb") as file:
        u, v = (eccodes.codes_grib_new_from_file(file) for _ in range(2))
    along_grid = np.degrees(np.arctan2(-eccodes.codes_get_values(u), -eccodes.codes_get_values(v)))
    lats, lons = (eccodes.codes_get_array(u, key) for key in ("latitudes", "longitudes"))
    # Node 40 is in the third row, and the node 18 before it lies up the same column.
    bearing = GEOD.inv(lons[40], lats[40], lons[22], lats[22])[0]
    assert Read(path).series[40][1]["direction_deg"] == [approx((along_grid[40] + bearing) % 360, abs=0.02)]


@pytest.fixture
def pair(tmp_path):
    def write(year=0, u=3.0):
        hours = axes(24 * year + np.arange(24))
        return [
            write_netcdf(tmp_path / f"{name}-{year}.nc", **hours, **{name: (TYX, x, MS)})
            for name, x in (("u10", u), ("v10", 4.0))
        ]

    return write


def test_u_and_v_files_are_one_load(cli, warehouse, pair):
    u, v = pair()
    files = [u, v, *pair(1)]
    summaries = warehouse.load("reanalysis", files, dataset="d")
    assert [(s.load_id, s.readings, s.part_of) for s in summaries][:2] == [(1, 96, None), (1, 0, u)]
    logged = rows(warehouse, "select sha256 from loads order by load_id, file")
    assert logged == [(hashlib.sha256(path.read_bytes()).hexdigest(),) for path in files]
    assert [s.is_new for s in warehouse.load("reanalysis", [*files, *pair(2)], dataset="d")] == [False] * 4 + [True] * 2
    assert row(warehouse, "select count(*), max(ts), avg(speed_ms) from records") == (288, datetime(2020, 1, 3, 23), 5)

    pair(u=0.0)
    assert all(s.is_new for s in warehouse.load("reanalysis", [u, v], dataset="d"))
    assert rows(warehouse, "select distinct speed_ms from records where ts < '2020-01-02'") == [(4,)]
    cli.ok("unload", 4)
    assert rows(warehouse, "select distinct load_id from loads order by 1") == [(2,), (3,)]
    assert row(warehouse, "select min(first_ts), count(*) from series") == (datetime(2020, 1, 2), 4)


def test_one_bad_file_changes_nothing(cli, warehouse, pair, tmp_path):
    lone, _ = pair(1)
    assert "u10-1.nc: holds u10, but lacks the v" in cli.refused("load", "reanalysis", *pair(), lone, "--dataset", "d")
    empty = write_netcdf(tmp_path / "z.nc", **axes((50, 51)), **wind(np.nan))
    assert "z.nc: every value of u10 is missing" in cli.refused("load", "reanalysis", *pair(), empty, "--dataset", "d")
    (tmp_path / "login.nc").write_text("<!DOCTYPE html><html>Please log in</html>")
    assert "a web page" in cli.refused("load", "reanalysis", tmp_path / "login.nc", "--dataset", "d")
    assert row(warehouse, "select (select count(*) from loads), (select count(*) from series)") == (0, 0)


def test_a_mask_supports_many_loads_and_outlasts_a_later_month(warehouse, pair, tmp_path):
    files = [*pair(), *pair(1)]
    warehouse.load("reanalysis", files, dataset="d")
    mask = write_netcdf(tmp_path / "lsm.nc", **axes([0]), lsm=(TYX, 0.75, {}))
    assert all(s.is_new for s in warehouse.load("reanalysis", [*files, mask], dataset="d"))
    assert not any(s.is_new for s in warehouse.load("reanalysis", [*files, mask], dataset="d"))
    warehouse.load("reanalysis", pair(2), dataset="d")
    assert rows(warehouse, "select distinct attributes['land_fraction'], last_ts from series") == [
        ("0.75", datetime(2020, 1, 3, 23))
    ]
    assert value(warehouse, "select count(*) from records") == 288


def test_overlaps_and_repeated_stamps(warehouse, tmp_path):
    first = write_netcdf(tmp_path / "a.nc", **axes((0, 1, 2), [50], [4]), **wind())
    u = np.array([6.0, 7, 8, 9])[:, None, None]
    second = write_netcdf(tmp_path / "b.nc", **axes((2, 3, 3, 4), [50], [4]), **wind(u, 0.0))
    again = shutil.copy2(first, tmp_path / "copy.nc")
    summaries = {s.path.name: s for s in warehouse.load("reanalysis", [first, second, again], dataset="d")}
    assert (summaries["b.nc"].values_changed, summaries["b.nc"].flags) == (2, {"duplicate": 2})
    assert not summaries["copy.nc"].is_new
    assert value(warehouse, "select list(speed_ms order by ts, speed_ms) from records") == [5, 5, 6, 7, 8, 9]


def test_the_tallies_of_small_slabs_describe_the_stored_rows(warehouse, tmp_path, monkeypatch):
    monkeypatch.setattr(stream, "SLAB_VALUES", 12)
    monkeypatch.setattr(tallies, "ROWS_TO_SUM", 0)
    warmth = np.full((21, 2, 2), np.nan)
    warmth[7, 0, 0] = 280
    path = write_netcdf(tmp_path / "a.nc", **axes([*range(0, 120, 6), 119]), **wind(), t2m=(TYX, warmth, {}))
    warehouse.load("reanalysis", path, dataset="d")
    described = "n_readings, first_ts, last_ts, phase_s, on_grid, len(quantities), count(*)"
    common = (21, datetime(2020, 1, 1), datetime(2020, 1, 5, 23), 10800, False)
    assert rows(warehouse, f"select {described} from load_series group by all order by all") == [
        (*common, 2, 3),
        (*common, 3, 1),
    ]


def test_a_stored_batch_is_let_go_before_the_transaction_ends(warehouse):
    column = np.arange(1000)
    watched = weakref.ref(column)
    with connect(warehouse.path, write=True) as session, session.transaction():
        with registered(session, batch=pa.table({"x": column})):
            assert session.value("select sum(x) from batch") == 499500
        del column
        assert watched() is None


def test_one_time_a_command_still_gives_a_step(warehouse, tmp_path):
    for hour in (0, 6):
        warehouse.load("reanalysis", write_netcdf(tmp_path / f"{hour}.nc", **axes([hour]), **wind()), dataset="d")
    assert rows(warehouse, "select distinct step_s, phase_s from series") == [(21600, 10800)]


def test_a_360_day_year_is_complete_in_every_month(warehouse, tmp_path):
    time = {"units": "days since 2001-01-01", "calendar": "360_day"}
    path = write_netcdf(tmp_path / "a.nc", **axes(np.arange(360) + 0.5, [50], [4], time), sfcWind=(TYX, 5.0, MS))
    warehouse.load("reanalysis", path, dataset="d")
    assert row(warehouse, "select count(*), sum(n), min(coverage) from monthly") == (12, 360, approx(30 / 31))


def test_a_site_needs_a_position_and_follows_it(cli, warehouse, tmp_path):
    path = write_netcdf(tmp_path / "a.nc", **axes(**WIDE), **wind())
    command = ("load", "reanalysis", path, "--dataset", "d", "--site", "s")
    corners = "select min(lat), max(lat), min(lon), max(lon), count(*) from series where kind = 'model' and site = 's'"
    assert "site 's' has no position" in cli.refused(*command)
    assert "does not reach the site" in cli.refused(*command, "--lat", 20, "--lon", 4)
    cli.ok(*command, "--lat", 48.5, "--lon", 2.5)
    assert row(warehouse, corners) == (48, 49, 2, 3, 4)
    for lat in (50.2, 52.2):
        warehouse.set_settings("s", {"lat": lat, "lon": 4.7})
        cli.ok(*command)
        assert row(warehouse, corners) == (int(lat), int(lat) + 1, 4, 5, 4)
    assert "already loaded" in cli.ok(*command).err


@pytest.mark.parametrize(
    ("bbox", "message"),
    [
        ((2, 53, 7, 48), "the southern one first"),
        ((2, 48, 400, 53), "is not W,S,E,N"),
        ((2, float("nan"), 7, 53), "is not W,S,E,N"),
        ((48, 2, 53, 7), "It covers latitudes 48 to 53, longitudes 2 to 7"),
    ],
)
def test_a_wrong_box(tmp_path, bbox, message):
    with pytest.raises(WindetlError, match=message):
        Read(write_netcdf(tmp_path / "a.nc", **axes(**WIDE), **wind()), bbox=bbox)


def _turned_grid(degrees):
    j, i = np.mgrid[-3:4, -3:4] * 0.4
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return 60 + i * sin + j * cos, 10 + 2 * (i * cos - j * sin)


@pytest.mark.parametrize(
    ("grid", "lat", "lon"),
    [
        (np.meshgrid(np.arange(-18, -14.0), np.arange(177, 183.0), indexing="ij"), -16.3, 179.6),
        (_turned_grid(35), 60.03, 10.01),
        (_turned_grid(35), 60.2, 10.35),
    ],
)
def test_a_whole_grid_lends_a_site_four_close_nodes(warehouse, tmp_path, grid, lat, lon):
    places = {"time": axes()["time"], "lat": (("y", "x"), grid[0], {}), "lon": (("y", "x"), grid[1], {})}
    path = write_netcdf(tmp_path / "a.nc", **places, sfcWind=(("time", "y", "x"), 5.0, MS))
    warehouse.set_settings("s", {"lat": lat, "lon": lon})
    warehouse.load("reanalysis", path, dataset="d")
    lent = set(rows(warehouse, "select lat, lon from site_nodes join series using (series_id)"))
    [unit] = plan_units([path], ReadOptions(lat=lat, lon=lon))
    corners = {(spec.lat, spec.lon) for spec in unit.read().series}
    away = {node: GEOD.inv(lon, lat, node[1], node[0])[2] for node in lent | corners}
    # The warehouse takes the nearest node in each quadrant, which on a turned grid may swap one corner of the cell.
    assert (len(lent), len(corners)) == (4, 4)
    assert len(lent & corners) >= 3
    assert min(away, key=away.get) in lent & corners


def test_the_progress_bar_is_drawn_only_on_a_terminal(cli, tmp_path, monkeypatch):
    path = write_netcdf(tmp_path / "a.nc", **axes(), **wind())
    monkeypatch.setattr(load, "_WORTH_A_BAR_BYTES", 0)
    assert "%" not in cli.ok("load", "reanalysis", path, "--dataset", "piped").err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    outcome = cli.ok("load", "reanalysis", path, "--dataset", "watched")
    assert ("100%" in outcome.err, outcome.out) == (True, "")
