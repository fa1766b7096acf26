"""The atlas the usual way, with xarray and SciPy, for a sample of points. atlas.py runs it in its own environment.

The points are shared among one process for each core. Prints the wall seconds for each point, as JSON, with the fits
for atlas.py to check its own against.
"""

import json
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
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


def timed(points: list[tuple[np.ndarray, ...]]) -> tuple[float, list[float]]:
    """Describe one core's points. It times itself, so that waiting for the slowest core is not counted."""
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        shapes = [describe(*point) for point in points]
    return time.perf_counter() - start, shapes


def main(folder: Path, count: int, cores: int) -> None:
    """Time the points. Reading the files, taking out the cycle and drawing maps are not counted."""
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
    with ProcessPoolExecutor(cores) as pool:
        for basis, data in (("wind", grid), ("anomaly", anomalies)):
            points = [tuple(data[name].isel(point=i).values for name in ("speed", "u10", "v10")) for i in range(count)]
            shares = list(pool.map(timed, [points[core::cores] for core in range(cores)]))
            seconds[basis] = sum(spent for spent, _ in shares) / cores / count
            shapes[basis] = shares[0][1][0]
    places = {axis: values.values.tolist() for axis, values in picks.items()}
    print(json.dumps({"seconds": seconds, "first_shapes": shapes, **places}))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
