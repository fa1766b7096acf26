"""The wind from sea-level pressure, on each kind of grid and in each hemisphere."""

import shutil

import netCDF4
import numpy as np
import pytest

from support import row, rows, value
from windetl.api import Warehouse

RADIUS_M = 6_371_000
# The pressure rises evenly along one direction in space, Pa/m, so its gradient on the sphere is known everywhere.
SLOPE = np.array([0.6e-3, -0.9e-3, 0.5e-3])


def on_sphere(lat, lon):
    lat, lon = np.radians(lat), np.radians(lon)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def known_wind(lat, lon, density=1.225):
    """Return the geostrophic speed and direction: k × ∇p / (ρf)."""
    up = on_sphere(lat, lon)
    east = np.cross([0, 0, 1], up) / np.cos(np.radians(lat))[..., None]
    wind = np.cross(up, SLOPE) / (density * 2 * 7.2921e-5 * up[..., 2:])
    u, v = (wind * east).sum(-1), (wind * np.cross(up, east)).sum(-1)
    return np.hypot(u, v), np.degrees(np.arctan2(-u, -v)) % 360


def regular(lat, lon):
    return lat + np.arange(5, -6, -1) * 0.25, lon + np.arange(-6, 7) * 0.25


def gaussian(lat, lon):
    lats = np.degrees(np.arcsin(np.polynomial.legendre.leggauss(94)[0]))
    return lats[np.abs(lats - lat) < 6], lon + 0.4 + np.arange(-3, 4) * 1.875


def rotated(lat, lon):
    """A 0.44° grid about the place, with its rows at 30° to the parallels."""
    up = on_sphere(lat, lon)
    east = np.cross([0, 0, 1], up) / np.cos(np.radians(lat))
    along = np.cos(np.pi / 6) * east + np.sin(np.pi / 6) * np.cross(up, east)
    points = on_sphere(*np.meshgrid(*[np.arange(-4, 5) * 0.44] * 2, indexing="ij")) @ [up, along, np.cross(up, along)]
    return np.degrees(np.arcsin(points[..., 2])), np.degrees(np.arctan2(points[..., 1], points[..., 0]))


def write_pressure(path, lats, lons):
    is_flat = lats.ndim == 1
    lat, lon = np.meshgrid(lats, lons, indexing="ij") if is_flat else (lats, lons)
    points = on_sphere(lat, lon)
    pressure = 101_000 + RADIUS_M * (points - points.mean(axis=(0, 1))) @ SLOPE
    axes = ("lat", "lon") if is_flat else ("y", "x")
    with netCDF4.Dataset(path, "w") as file:
        for name, size in zip(("time", *axes), (4, *lat.shape), strict=True):
            file.createDimension(name, size)
        for name, dimensions, values, units in (
            ("time", ("time",), [0, 6, 12, 18], "hours since 2020-01-01"),
            ("lat", axes[:1] if is_flat else axes, lats, "degrees_north"),
            ("lon", axes[1:] if is_flat else axes, lons, "degrees_east"),
            ("msl", ("time", *axes), np.broadcast_to(pressure, (4, *lat.shape)), "Pa"),
            ("u10", ("time", *axes), 5, "m s-1"),
            ("v10", ("time", *axes), 2, "m s-1"),
        ):
            variable = file.createVariable(name, "f8", dimensions)
            variable.units = units
            if len(dimensions) == 3 and not is_flat:
                variable.coordinates = "lat lon"
            variable[:] = values
    return path


# The southern place lies across the date line.
PLACES = {"north": (55.0, 8.0), "south": (-42.0, 179.5)}
GRIDS = {
    f"{mesh.__name__}-{side}": mesh(*place) for mesh in (regular, gaussian, rotated) for side, place in PLACES.items()
}


@pytest.fixture(scope="module")
def grids(empty_warehouse, tmp_path_factory):
    """Every grid loaded whole, with a site between the nodes in each hemisphere."""
    folder = tmp_path_factory.mktemp("pressure")
    warehouse = Warehouse(shutil.copy(empty_warehouse, folder))
    for name, mesh in GRIDS.items():
        warehouse.load("reanalysis", write_pressure(folder / f"{name}.nc", *mesh), dataset=name)
    for side, (lat, lon) in PLACES.items():
        warehouse.set_settings(side, {"lat": lat + 0.07, "lon": lon + 0.11})
    return warehouse


def turn(first, second):
    return (first - second + 180) % 360 - 180


def test_an_analytic_field_gives_its_wind_at_the_inner_nodes_of_every_grid(grids):
    found = rows(
        grids,
        "select dataset, lat, lon, geostrophic_ms, geostrophic_direction_deg, standard_direction_deg "
        "from geostrophic_wind where hour(ts) = 6",
    )
    assert {dataset for dataset, *_ in found} == set(GRIDS)
    lat, lon, speed, direction, surface = np.array([values for _, *values in found]).T
    known_speed, known_direction = known_wind(lat, lon)
    assert speed == pytest.approx(known_speed, rel=0.005)
    assert np.abs(turn(direction, known_direction)).max() < 0.3
    # The surface wind is backed in the north and veered in the south.
    assert (np.abs(np.sign(lat) * turn(direction, surface) - 25) < 5).all()


def test_a_site_between_the_nodes_has_a_stored_standard_wind_from_every_grid(grids):
    found = rows(
        grids,
        """select g.dataset, sites.lat, sites.lon, g.geostrophic_ms, g.geostrophic_direction_deg,
            geostrophic_speed(w.speed_ms, 10, 0.05, sites.lat)
        from site_geostrophic_wind as g join sites using (site) join wind as w using (series, ts) where hour(ts) = 6""",
    )
    assert sorted(dataset for dataset, *_ in found) == sorted(GRIDS)
    lat, lon, speed, direction, raised = np.array([values for _, *values in found]).T
    known_speed, known_direction = known_wind(lat, lon)
    # Off its nodes a 200 km grid gives the slope of a point up to half a step away, where this field differs by 2%.
    assert speed == pytest.approx(known_speed, rel=0.02)
    assert np.abs(turn(direction, known_direction)).max() < 1.5
    assert raised == pytest.approx(speed, rel=1e-5)


def test_a_load_for_a_site_keeps_enough_nodes_and_follows_the_settings(warehouse, tmp_path):
    warehouse.set_settings("sea", {"lat": 55.0, "lon": 8.0})
    warehouse.load("reanalysis", write_pressure(tmp_path / "p.nc", *regular(55, 8)), site="sea", dataset="m")
    query = "select avg(geostrophic_ms), max(span_km) from site_geostrophic_wind, site_pressure_stencils"
    speed, span = row(warehouse, query)
    assert speed == pytest.approx(known_wind(np.array(55.0), np.array(8.0))[0], rel=0.002)
    assert span == pytest.approx(100, abs=6)
    warehouse.set_settings("sea", {"gradient_span_km": 55, "geostrophic_density_kg_m3": 1.1})
    assert row(warehouse, query) == (pytest.approx(speed * 1.225 / 1.1, rel=0.002), pytest.approx(60, abs=2))


def test_four_nodes_around_a_site_are_enough_but_not_at_the_equator(warehouse, tmp_path):
    for name, lat in (("temperate", 50.0), ("tropical", 5.0)):
        warehouse.set_settings(name, {"lat": lat + 0.25, "lon": 3.3})
        path = write_pressure(tmp_path / f"{name}.nc", np.array([lat, lat + 0.5]), np.array([3, 3.625]))
        warehouse.load("reanalysis", path, site=name, dataset="m")
    assert rows(warehouse, "select site from series where kind = 'standard'") == [("temperate",)]
    speed = value(warehouse, "select avg(geostrophic_ms) from site_geostrophic_wind")
    assert speed == pytest.approx(known_wind(np.array(50.25), np.array(3.3))[0], rel=0.005)


def test_era5_south_of_iceland(warehouse, shared_data):
    path = shared_data / "grid" / "era5_msl_wind.grib"
    warehouse.load("reanalysis", path, dataset="era5", bbox=(-22, 57, -18, 59))
    geostrophic, standard, r, backing = row(
        warehouse,
        """select avg(geostrophic_ms), avg(standard_ms), corr(geostrophic_ms, w.speed_ms),
            mean_direction(geostrophic_direction_deg - w.direction_deg, geostrophic_ms * w.speed_ms)
        from geostrophic_wind as g join wind as w on w.series = 'era5/58N 20W/10m' and w.ts = g.ts
        where lat = 58 and lon = -20""",
    )
    assert (geostrophic, standard, r) == pytest.approx((8.68, 4.48, 0.97), abs=0.006)
    # The angle of the vector correlation. Light winds turn further: the unweighted mean is 17°.
    assert backing == pytest.approx(15, abs=0.5)


def test_surface_pressure_passed_off_as_sea_level_pressure_gives_no_wind(warehouse, shared_data):
    warehouse.load("reanalysis", shared_data / "grid" / "cfsr_false_psl.nc", dataset="cfsr")
    assert value(warehouse, "select count(*) from geostrophic_wind") == 0
