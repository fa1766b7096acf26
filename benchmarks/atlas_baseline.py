"""The atlas the usual way, with xarray and SciPy, for a sample of points. atlas.py runs it in its own environment.

Prints the seconds that one point takes, as JSON, with the fits for atlas.py to check its own against.
"""

import json
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import xarray as xr
from scipy import stats

FAMILIES = (stats.rayleigh, stats.weibull_min, stats.lognorm, stats.gengamma)


def describe(speed: np.ndarray, u: np.ndarray, v: np.ndarray) -> float:
    """Work out the moments, and fit and score the distributions that SciPy has. Return the Weibull shape."""
    for values in (speed, u, v):
        stats.describe(values)
    np.corrcoef(u, v)
    lengths = np.hypot(u, v)
    lengths = lengths[lengths > 0]
    observed, edges = np.histogram(lengths, np.arange(0, lengths.max() + 0.5, 0.5), density=True)
    fits = {family: family.fit(lengths, floc=0) for family in FAMILIES}
    for family, parameters in fits.items():
        np.sum((observed - family.pdf(edges[1:] - 0.25, *parameters)) ** 2)
    return float(fits[stats.weibull_min][0])


def main(folder: Path, count: int) -> None:
    """Time the points one by one. Reading the files and drawing maps are not counted."""
    random = np.random.default_rng(0)
    paths = sorted(folder.glob("*.nc"))
    with xr.open_dataset(paths[0]) as first:
        picks = {
            axis: xr.DataArray(random.choice(first[axis], count), dims="point") for axis in ("latitude", "longitude")
        }
    years = []
    for path in paths:
        with xr.open_dataset(path) as year:
            years.append(year[["u10", "v10"]].load().sel(picks))
    grid = xr.concat(years, "time")
    grid["speed"] = np.hypot(grid.u10, grid.v10)
    slot = (10000 * grid.time.dt.month + 100 * grid.time.dt.day + grid.time.dt.hour).rename("slot")
    anomalies = grid.groupby(slot) - grid.groupby(slot).mean()

    seconds, shapes = {}, {}
    for basis, data in (("wind", grid), ("anomaly", anomalies)):
        start = time.process_time()
        points = [data.isel(point=index) for index in range(count)]
        shapes[basis] = [describe(point.speed.values, point.u10.values, point.v10.values) for point in points]
        seconds[basis] = (time.process_time() - start) / count
    places = {axis: values.values.tolist() for axis, values in picks.items()}
    print(json.dumps({"seconds": seconds, "shapes": shapes, **places}))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(Path(sys.argv[1]), int(sys.argv[2]))
