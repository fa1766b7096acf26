"""Writes a made-up reanalysis grid as yearly NetCDF files, packed as ERA-40 downloads are.

The default is the size of Kiss and Jánosi (2008): 41 by 61 nodes over Europe, 44 years at 6 hours, 160 million winds.

    python benchmarks/synthetic_grid.py FOLDER [--years N] [--pressure]
"""

import argparse
from datetime import date
from pathlib import Path

import netCDF4
import numpy as np

FIRST_YEAR = 1958
YEARS = 44
LATS = np.arange(75.0, 34.5, -1)
LONS = np.arange(-20.0, 40.5, 1)
STEP_H = 6


def write_grid(
    folder: Path, years: int = YEARS, *, lats: np.ndarray = LATS, lons: np.ndarray = LONS, pressure: bool = False
) -> list[Path]:
    """Write one file a year with u10, v10 and lsm, and msl if asked. A year's values depend only on the year."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{year}.nc" for year in range(FIRST_YEAR, FIRST_YEAR + years)]
    for path in paths:
        _write_year(path, int(path.stem), lats, lons, pressure)
    return paths


def _write_year(path: Path, year: int, lats: np.ndarray, lons: np.ndarray, pressure: bool) -> None:
    first, last = ((date(y, 1, 1) - date(1900, 1, 1)).days * 24 for y in (year, year + 1))
    hours = np.arange(first, last, STEP_H)
    lat, lon = np.meshgrid(lats, lons, indexing="ij")
    land = np.clip(0.5 + (lon - 0.6 * (lat - 45) + 4 * np.sin(lat / 3)) / 4, 0, 1)
    with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET") as file:
        for name, values, units in (
            ("time", hours.astype("i4"), "hours since 1900-01-01 00:00:00"),
            ("latitude", lats.astype("f4"), "degrees_north"),
            ("longitude", lons.astype("f4"), "degrees_east"),
        ):
            file.createDimension(name, len(values))
            axis = file.createVariable(name, values.dtype, (name,))
            axis.units = units
            axis[:] = values
        mask = file.createVariable("lsm", "f4", ("latitude", "longitude"))
        mask.setncatts({"standard_name": "land_binary_mask", "units": "1"})
        mask[:] = land

        random = np.random.default_rng(year)
        u, v = _wind(random, hours - first, lat, lon, land)
        _pack(file, "u10", u, 0.002, 0, long_name="10 metre U wind component", units="m s**-1")
        _pack(file, "v10", v, 0.002, 0, long_name="10 metre V wind component", units="m s**-1")
        if pressure:
            msl = _pressure(random, len(hours), lat, lon)
            _pack(file, "msl", msl, 0.25, 101000, standard_name="air_pressure_at_mean_sea_level", units="Pa")


def _wind(
    random: np.random.Generator, hours: np.ndarray, lat: np.ndarray, lon: np.ndarray, land: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return westerlies with a seasonal cycle, and over land a daily cycle and a heavier tail."""
    winter = np.cos(2 * np.pi * hours / 8766)[:, None, None].astype("f4")
    noon = -np.cos(2 * np.pi * hours / 24)[:, None, None].astype("f4")
    storm_track = np.exp(-(((lat - 58) / 14) ** 2))
    spread, westerly, tilt, rough = (
        field.astype("f4")
        for field in (
            (3.6 + 2.2 * storm_track) * (1 - 0.55 * land),
            3 * storm_track * (1 - 0.5 * land),
            0.45 * np.sin(lon / 9) * np.cos(lat / 7),
            land,
        )
    )
    along, across, gusts = random.standard_normal((3, len(hours), *lat.shape), dtype="f4")
    scale = spread * (1 + 0.2 * winter + 0.15 * rough * noon) * np.exp(0.2 * rough * gusts)
    return westerly * (1 + 0.4 * winter) + scale * along, scale * (tilt * along + np.sqrt(1 - tilt**2) * across)


def _pressure(random: np.random.Generator, count: int, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Return a fall towards the pole with a few long waves, Pa. It is smooth in space, and unrelated to the wind."""
    waves = np.array([np.sin(lat / a + lon / b + a) for a, b in ((6, 40), (-9, 12), (30, -9), (7, 14))], dtype="f4")
    return (
        101300 - 40 * (lat - 50).astype("f4") + np.tensordot(500 * random.standard_normal((count, 4), "f4"), waves, 1)
    )


def _pack(file: netCDF4.Dataset, name: str, values: np.ndarray, scale: float, offset: float, **attributes: str) -> None:
    variable = file.createVariable(name, "i2", ("time", "latitude", "longitude"), fill_value=-32767)
    variable.setncatts({"scale_factor": scale, "add_offset": float(offset), **attributes})
    variable.set_auto_maskandscale(False)
    variable[:] = np.clip(np.rint((values - offset) / scale), -32766, 32767).astype("i2")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--years", type=int, default=YEARS)
    parser.add_argument("--pressure", action="store_true", help="also write sea-level pressure")
    arguments = parser.parse_args()
    write_grid(arguments.folder, arguments.years, pressure=arguments.pressure)
