"""Spatial correlation, the transect and the dataset's climate report."""

import itertools
import shutil

import netCDF4
import numpy as np
import pytest

from support import rows
from windetl.api import Warehouse
from windetl.database import node_speeds
from windetl.errors import WindetlError
from windetl.fits import spatial

LATS, LONS = np.array([56.0, 55.5, 55.0]), np.arange(6.0, 10.0, 0.5)
N_DAYS = 182


def make_speeds():
    """Return hourly speeds by time, latitude and longitude. They rise westwards, and neighbours share their weather."""
    random = np.random.default_rng(0)
    weather = np.repeat(random.standard_normal((N_DAYS * 2, 1, len(LONS) + 2)), 12, axis=0)
    shared = weather[..., :-2] + weather[..., 1:-1] + weather[..., 2:]
    return np.abs(16 - LONS + shared + 0.5 * random.standard_normal((N_DAYS * 24, len(LATS), len(LONS))))


SPEEDS = make_speeds()


@pytest.fixture(scope="module")
def grid(empty_warehouse, tmp_path_factory):
    folder = tmp_path_factory.mktemp("spatial")
    with netCDF4.Dataset(folder / "grid.nc", "w") as file:
        axes = ("time", "lat", "lon")
        for name, size in zip(axes, SPEEDS.shape, strict=True):
            file.createDimension(name, size)
        for name, dimensions, values, units in (
            ("time", axes[:1], np.arange(len(SPEEDS)), "hours since 2020-01-01"),
            ("lat", axes[1:2], LATS, "degrees_north"),
            ("lon", axes[2:], LONS, "degrees_east"),
            ("lsm", axes[1:], np.broadcast_to(LONS >= 8.5, SPEEDS.shape[1:]), "1"),
            ("u10", axes, SPEEDS, "m s-1"),
            ("v10", axes, 0, "m s-1"),
        ):
            variable = file.createVariable(name, "f8", dimensions)
            variable.units = units
            variable[:] = values
    warehouse = Warehouse(shutil.copy(empty_warehouse, folder))
    warehouse.load("reanalysis", folder / "grid.nc", dataset="m")
    warehouse.set_settings(
        "coast",
        {
            "zones": "West <sea>=5.9,54,6.6,55.2; Empty=20,20,21,21",
            "transect": "55,9; 55,6.5",
            "reference_points": "SAR=55.05,7,8.5; Far=40,7,6",
        },
    )
    warehouse.set_settings("typo", {"zones": "North=1,2,3"})
    return warehouse


def pair_statistics(speeds):
    """Return the mean r and mean absolute difference over all pairs of columns, one pair at a time."""
    pairs = list(itertools.combinations(speeds.T, 2))
    return np.mean([np.corrcoef(a, b)[0, 1] for a, b in pairs]), np.mean([np.abs(a - b).mean() for a, b in pairs])


def test_the_bins_add_up_to_all_pairs_for_each_period_and_surface(grid):
    found = {
        (period, surface): values
        for period, surface, *values in rows(
            grid,
            """select period, surface, sum(n_pairs), weighted_mean(r, n_pairs), weighted_mean(mad_ms, n_pairs),
                max(reason)
            from spatial_correlation group by all""",
        )
    }
    flat = SPEEDS.reshape(len(SPEEDS), -1)
    months = np.split(flat, 24 * np.cumsum([31, 29, 31, 30, 31]))
    for key, speeds in {
        ("native", "all"): flat,
        ("6 hours", "all"): flat.reshape(-1, 6, 24).mean(axis=1),
        ("day", "all"): flat.reshape(-1, 24, 24).mean(axis=1),
        ("month", "all"): np.array([month.mean(axis=0) for month in months]),
        ("native", "land"): SPEEDS[..., 5:].reshape(len(SPEEDS), -1),
        ("native", "water"): SPEEDS[..., :5].reshape(len(SPEEDS), -1),
    }.items():
        size = speeds.shape[1]
        assert found[key][:3] == pytest.approx([size * (size - 1) / 2, *pair_statistics(speeds)], abs=1e-4), key
    assert found["native", "mixed"][0] == 9 * 15
    assert "fewer than 5 complete" in found["year", None][3]


def test_a_zone_is_correlated_apart(grid):
    [found] = rows(
        grid,
        "select n_pairs, distance_km, r, mad_ms from spatial_correlation_with('coast') "
        "where zone_rank = 1 and period = 'native' and surface = 'all'",
    )
    assert found == pytest.approx(
        (1, 111.195 * 0.5 * np.cos(np.radians(55)), *pair_statistics(SPEEDS[:, 2, :2])), rel=1e-4
    )


def test_a_grid_too_large_for_memory_is_sampled_and_says_so(grid, monkeypatch):
    monkeypatch.setattr(node_speeds, "MAX_VALUES", 10 * len(SPEEDS))
    assert rows(
        grid,
        "select n_nodes, n_nodes_used, sum(n_pairs) from spatial_correlation "
        "where period = 'day' and surface = 'all' group by all",
    ) == [(24, 10, 45)]


def test_pairs_are_correlated_over_the_times_that_both_have(monkeypatch):
    monkeypatch.setattr(spatial, "_BLOCK_VALUES", 500)
    random = np.random.default_rng(1)
    speeds = (8 + random.standard_normal(400) + random.standard_normal((6, 400))).astype(np.float32)
    speeds[0, :150] = speeds[1, random.random(400) < 0.2] = speeds[:, 390:] = speeds[5] = np.nan
    speeds[4, :390] = 7.3
    found = spatial.correlation_matrix(speeds)
    for i, j in itertools.combinations(range(4), 2):
        both = ~np.isnan(speeds[i] + speeds[j])
        assert found[i, j] == pytest.approx(np.corrcoef(speeds[i, both], speeds[j, both])[0, 1], abs=1e-5)
    assert np.isnan(found[4:]).all()


def test_a_period_counts_only_when_enough_of_it_is_present():
    speeds = np.arange(60, dtype=np.float32)[None]
    speeds[0, :4] = speeds[0, 24:29] = np.nan
    means = spatial.period_means(speeds, np.arange(60) * 3600, 3600, "D", 0.8)
    assert means[0] == pytest.approx([13.5, np.nan, np.nan], nan_ok=True)


def test_the_transect_follows_its_nodes_and_sets_references_beside_them(grid):
    found = rows(grid, "select name, lon, along_km, mean_speed_ms from transect_with('coast') order by name, along_km")
    step_km, means = 111.195 * 0.5 * np.cos(np.radians(55)), SPEEDS[:, 2].mean(axis=0)
    assert np.array([values for name, *values in found if name is None]) == pytest.approx(
        np.column_stack([LONS[6:0:-1], np.arange(6) * step_km, means[6:0:-1]]), abs=0.02
    )
    assert {name: speed for name, *_, speed in found if name} == {"Far": None, "SAR": pytest.approx(means[2])}
    assert rows(grid, "select lat, lon from transect_with(null) order by along_km") == [(55.5, lon) for lon in LONS]


def test_the_report_shows_zones_and_references(grid, tmp_path):
    page = grid.report("climate", tmp_path / "grid.html", dataset="m", site="coast").read_text()
    for text in (
        "West &lt;sea&gt;: 2 nodes",
        "The zone Empty holds no pair",
        "Against 1 reference point",
        "by surface",
    ):
        assert text in page


def test_a_faulty_zone_is_refused(grid, tmp_path):
    with pytest.raises(WindetlError, match='zones has "North=1,2,3", where it needs NAME=W,S,E,N'):
        grid.report("climate", tmp_path / "grid.html", dataset="m", site="typo")


def test_the_report_of_a_real_grid_with_pressure(warehouse, shared_data, tmp_path):
    path = shared_data / "grid" / "era5_msl_wind.grib"
    warehouse.load("reanalysis", path, dataset="era5", bbox=(-22, 57, -18, 59))
    page = warehouse.report("climate", tmp_path / "era5.html", dataset="era5").read_text()
    for text in ("only 3 days", "geostrophic wind of", "low pressure", "no correlation by day, month and year"):
        assert text in page
