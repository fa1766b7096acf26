"""Maps put each node, and the coast, where it lies."""

import base64

import numpy as np
import pyproj
import pytest

from windetl.rendering.charts.maps import coastline, field, layout_of, panels

pytestmark = pytest.mark.fast


def positions(lats, lons):
    return tuple(zip(np.ravel(lats).tolist(), np.ravel(lons).tolist(), strict=True))


def node_at(layout, lat, lon):
    west, east, south, north = layout.extent
    up, across = layout.pixels.shape
    return layout.pixels[
        min(int((lat - south) / (north - south) * up), up - 1), int((lon - west) % 360 / (east - west) * across)
    ]


def projected(crs, step, count=12):
    x, y = np.meshgrid(*[(np.arange(count) - count / 2 + 0.5) * step] * 2)
    lons, lats = pyproj.Proj(crs)(x, y, inverse=True)
    return positions(lats, lons)


GRIDS = {
    "regular": positions(*np.meshgrid([60, 59, 58, 57], [-3, -2, -1, 0, 1])),
    "date line": positions(*np.meshgrid([-20, -19, -18, -17], [178, 179, 180, -179, -178])),
    "global": positions(*np.meshgrid(np.arange(-90, 91, 30), np.arange(0, 360, 30))),
    "Gaussian": positions(
        *np.meshgrid(np.degrees(np.arcsin(np.polynomial.legendre.leggauss(16)[0])), range(0, 360, 20))
    ),
    "Lambert": projected("+proj=lcc +lat_0=63 +lon_0=15 +lat_1=63", 200e3),
    "Lambert over the date line": projected("+proj=lcc +lat_0=50 +lon_0=179 +lat_1=50", 100e3),
    "rotated": projected("+proj=ob_tran +o_proj=eqc +o_lat_p=39.25 +o_lon_p=0 +lon_0=18", 300e3),
    "polar": projected("+proj=stere +lat_0=90", 400e3),
}


@pytest.mark.parametrize("name", GRIDS)
def test_the_pixel_at_a_node_shows_that_node(name):
    layout = layout_of(GRIDS[name])
    assert [node_at(layout, *position) for position in GRIDS[name]] == list(range(len(GRIDS[name])))


def test_a_map_across_the_date_line_is_in_one_piece():
    assert layout_of(GRIDS["date line"]).extent == (177.5, 182.5, -20.5, -16.5)
    west, east, _, _ = layout_of(GRIDS["Lambert over the date line"]).extent
    assert 165 < west < 180 < east < 195


def test_nothing_is_painted_outside_the_grid_or_on_a_missing_node():
    lambert = layout_of(GRIDS["Lambert"])
    assert (lambert.pixels[0, 0], lambert.pixels[0, -1]) == (-1, -1)
    assert (lambert.pixels[300:500, 300:500] >= 0).all()
    holed = layout_of(tuple(position for position in GRIDS["regular"] if position != (59, -1)))
    assert node_at(holed, 59, -1) == -1


def test_scattered_stations_are_dots():
    random = np.random.default_rng(0)
    assert layout_of(positions(random.uniform(45, 55, 40), random.uniform(0, 15, 40))).pixels is None


@pytest.mark.parametrize(("lat", "lon"), [(50.07, -5.71), (-34.83, 20.0), (66.08, 190.35), (-17.8, 177.4)])
def test_the_coast_passes_known_capes(lat, lon):
    lons, lats = coastline((lon - 1, lon + 1, lat - 1, lat + 1))
    assert np.nanmin(np.hypot(lats - lat, (lons - lon) * np.cos(np.radians(lat)))) < 0.15
    assert np.nanmax(np.abs(np.diff(lons))) < 2


def test_panels_take_missing_constant_and_named_values():
    rows = [{"lat": lat, "lon": lon, "same": 0.0, "none": None, "name": "b"} for lat, lon in GRIDS["date line"]]
    fields = [field("same", "Same"), field("none", "None", log=True), field("name", "Name", categories=["a", "b"])]
    svg = base64.b64decode(panels(rows, fields, marks=[{"lat": -18, "lon": -179, "label": "A"}]).split(",")[1]).decode()
    assert all(text in svg for text in ("no values", "180°", "18°S", ">b<"))
