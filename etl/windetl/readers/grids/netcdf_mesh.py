"""Finds the positions of a NetCDF variable's nodes: its own latitudes and longitudes, or its map projection's."""

import json
import re
from functools import lru_cache
from typing import Any

import netCDF4
import numpy as np

from windetl.readers.grids.mesh import Floats, Mesh, north_of_projection, north_of_rotated, north_of_rows
from windetl.readers.grids.netcdf_file import Variable, text, unpack

_GEOGRAPHIC = {
    "latitude": (r"degrees?[_ ]?n(orth)?", r"(x|nav_|g\d_|station_)?lat(itude)?s?(_\d+|_m)?"),
    "longitude": (r"degrees?[_ ]?e(ast)?", r"(x|nav_|g\d_|station_)?lon(g|gitude)?s?(_\d+|_m)?"),
}
_PROJ = ("proj4", "proj4_params", "proj4string")
_PLANE = {
    "x": ("grid_longitude", "projection_x_coordinate", "rlon", "x", "xc", "west_east"),
    "y": ("grid_latitude", "projection_y_coordinate", "rlat", "y", "yc", "south_north"),
}


def find_mesh(dataset: netCDF4.Dataset, variable: Variable, time: set[str]) -> tuple[Mesh, tuple[str, ...]]:
    """Return the variable's nodes, and the dimensions that they run along, y before x."""
    listed = text(variable, "coordinates")
    lat, lon = (geographic(dataset, variable.dimensions, name, listed) for name in _GEOGRAPHIC)
    x, y = (_plane(dataset, variable, axis) for axis in "xy")
    mapping = _mapping(dataset, variable)
    if lat is not None and lon is not None and _pole(mapping) and _is_rotated(variable, lat, lon):
        x, y, lat, lon = lon, lat, None, None
    elif (
        x is not None
        and y is not None
        and (y.name, x.name) == ("lat", "lon")
        and not (mapping or text(variable, "grid_mapping"))
    ):
        # Old versions of CDO call true longitudes grid_longitude.
        lat, lon = y if lat is None else lat, x if lon is None else lon
    if lat is None or lon is None:
        if x is None or y is None or not mapping:
            return Mesh(np.array([np.nan]), np.array([np.nan]), (1,), "one node with no position"), ()
        lats, lons = _unproject(mapping, x, y)
        return _curvilinear(lats, lons, mapping, 1), (y.name, x.name)
    (lats, along_lat), (lons, along_lon) = positions(lat, time), positions(lon, time)
    if np.nanmax(np.abs(lats), initial=0) > 90.001:
        raise ValueError(f"its latitudes, {lat.name}, go beyond 90°")
    if len(along_lat) == 2 and set(along_lat) == set(along_lon):
        space = (y.name, x.name) if x is not None and y is not None else along_lat
        if x is None or y is None or set(space) != set(along_lat):
            space = along_lat[::-1] if along_lat[0].lower() in (*_PLANE["x"], "nx", "i") else along_lat
        lats, lons = (a if along == space else a.T for a, along in ((lats, along_lat), (lons, along_lon)))
        x_sign = -1 if x is not None and len(x) > 1 and x[1] < x[0] else 1
        return _curvilinear(lats, lons, mapping, x_sign), space
    if len(along_lat) > 1 or len(along_lon) > 1:
        raise ValueError(f"{lat.name} and {lon.name} do not make a grid")
    if along_lat == along_lon:
        description = f"{lats.size:,} stations" if lats.size > 1 else "one node"
        return _placed(lats.ravel(), lons.ravel(), (lats.size,), description, mapping, None), along_lat
    lats, lons = np.meshgrid(lats, lons, indexing="ij")
    description = f"{lats.shape[0]:,} latitudes by {lats.shape[1]:,} longitudes"
    return Mesh(lats.ravel(), lons.ravel(), lats.shape, description, np.zeros(lats.size)), along_lat + along_lon


def _is_rotated(variable: Variable, lat: Variable, lon: Variable) -> bool:
    """Tell whether axes called lat and lon are those of the rotated grid that the variable names."""
    are_axes = lat.dimensions == (lat.name,) and lon.dimensions == (lon.name,)
    is_true = text(lat, "standard_name") == "latitude" or re.fullmatch(
        _GEOGRAPHIC["latitude"][0], text(lat, "units").lower()
    )
    return are_axes and not is_true and bool(text(variable, "grid_mapping"))


def geographic(dataset: netCDF4.Dataset, dimensions: tuple[str, ...], which: str, listed: str = "") -> Variable | None:
    """Return the true latitude or longitude over these dimensions, preferring one of the names `listed`."""
    units, names = _GEOGRAPHIC[which]
    found = [
        other
        for other in dataset.variables.values()
        if set(other.dimensions) <= set(dimensions)
        and np.dtype(other.dtype).kind in "fiu"
        and not text(other, "standard_name").startswith("grid_")
        and "rotated" not in text(other, "long_name").lower()
        and other.name not in ("rlat", "rlon")
        and (
            text(other, "standard_name") == which
            or re.fullmatch(units, text(other, "units").lower())
            or re.fullmatch(names, other.name.lower())
        )
    ]
    return max(found, key=lambda other: (other.name in listed.split(), other.ndim), default=None)


def _plane(dataset: netCDF4.Dataset, variable: Variable, axis: str) -> Variable | None:
    for name in variable.dimensions:
        if (other := dataset.variables.get(name)) is not None and (
            text(other, "standard_name") in _PLANE[axis]
            or name.lower() in _PLANE[axis]
            or text(other, "axis").lower() == axis
        ):
            return other
    return None


def _mapping(dataset: netCDF4.Dataset, variable: Variable) -> dict[str, Any]:
    """Return the attributes of the grid mapping: the one that the variable names, or the file's only one."""
    named = dataset.variables.get(text(variable, "grid_mapping").partition(":")[0])
    found = [other for other in dataset.variables.values() if text(other, "grid_mapping_name", *_PROJ)]
    found = found if named is None else [named]
    mapping = dict(found[0].__dict__) if len(found) == 1 else {}
    terms = dict(re.findall(r"\+(\w+)=(\S+)", text(found[0], *_PROJ))) if mapping else {}
    if terms.get("proj") == "ob_tran" and "o_lat_p" in terms and not _pole(mapping):
        return {
            "grid_mapping_name": "rotated_latitude_longitude",
            "grid_north_pole_latitude": float(terms["o_lat_p"]),
            "grid_north_pole_longitude": float(terms.get("lon_0", 0)) - 180,
            "north_pole_grid_longitude": float(terms.get("o_lon_p", 0)),
        }
    return mapping


def positions(variable: Variable, time: set[str]) -> tuple[Floats, tuple[str, ...]]:
    """Return a coordinate's values and dimensions. WRF repeats its positions at each time."""
    values = unpack(variable, np.asarray(variable[...]), np.float64)
    for axis in reversed([i for i, name in enumerate(variable.dimensions) if name in time]):
        if np.nanmax(np.ptp(values, axis=axis)) > 1e-3:
            raise ValueError("its positions move with time")
        values = values.take(0, axis=axis)
    if variable.dtype == np.float32:
        # The shortest decimal that gives the same single-precision number: 13.1, not 13.10000038.
        values = values.astype(np.float32).astype(str).astype(np.float64) if values.ndim < 2 else values.round(5)
    return np.asarray(values), tuple(name for name in variable.dimensions if name not in time)


def _crs(mapping: dict[str, Any]) -> Any:
    return _parsed_crs(json.dumps({name: np.asarray(value).tolist() for name, value in mapping.items()}, default=str))


@lru_cache(maxsize=16)
def _parsed_crs(attributes: str) -> Any:
    """Parse a map projection, once.

    Parsing takes a good part of a second, and a dataset's files all have the same mapping.
    """
    import pyproj

    mapping = json.loads(attributes)
    try:
        return pyproj.CRS.from_cf(mapping)
    except (pyproj.exceptions.CRSError, KeyError, ValueError):
        for name in _PROJ:
            try:
                return pyproj.CRS(str(mapping[name]))
            except (pyproj.exceptions.CRSError, KeyError):
                continue
    return None


def _unproject(mapping: dict[str, Any], x: Variable, y: Variable) -> tuple[Floats, Floats]:
    import pyproj

    # With no figure of the earth given, pyproj searches its database for a default, which takes long.
    if (crs := _crs({"earth_radius": 6371229.0} | mapping if _pole(mapping) else mapping)) is None:
        raise ValueError("it has no latitudes and longitudes, and its grid mapping is incomplete")
    xs, ys = (positions(v, set())[0] * (1000 if text(v, "units").lower().startswith("k") else 1) for v in (x, y))
    if _pole(mapping) and np.abs(ys).max() > 90:
        raise ValueError(f"its rotated latitudes, {y.name}, go beyond 90°")
    geographic = crs.source_crs if _pole(mapping) else crs.geodetic_crs
    lons, lats = pyproj.Transformer.from_crs(crs, geographic, always_xy=True).transform(*np.meshgrid(xs, ys))
    return np.where(np.isfinite(lats), lats, np.nan), np.where(np.isfinite(lons), lons, np.nan)


def _pole(mapping: dict[str, Any]) -> tuple[float, float] | None:
    names = ("grid_north_pole_latitude", "grid_north_pole_longitude")
    return (float(mapping[names[0]]), float(mapping[names[1]])) if set(names) <= mapping.keys() else None


def _curvilinear(lats: Floats, lons: Floats, mapping: dict[str, Any], x_sign: int) -> Mesh:
    north = north_of_rows(lats, lons)
    kind = str(mapping.get("grid_mapping_name", "curvilinear")).replace("_", " ")
    description = f"{lats.shape[0]:,} by {lats.shape[1]:,} nodes, {kind}"
    north = north + 180 if north is not None and x_sign < 0 else north
    # A plain grid of latitudes and longitudes, spelt out in two dimensions in whatever order.
    if any(
        len(a) > 1 and np.ptp(a, axis=0).max() < 1e-4 and np.ptp(b, axis=1).max() < 1e-4
        for a, b in ((lats, lons), (lons, lats))
    ):
        north = np.zeros(lats.size)
    return _placed(lats.ravel(), lons.ravel(), lats.shape, description, mapping, north)


def _placed(
    lats: Floats, lons: Floats, shape: tuple[int, ...], description: str, mapping: dict[str, Any], north: Floats | None
) -> Mesh:
    """Take the direction of the y axis from the grid mapping where there is one: that is exact at any size."""
    if pole := _pole(mapping):
        north = north_of_rotated(lats, lons, *pole)
    elif mapping and (crs := _crs(mapping)) is not None and crs.is_projected:
        north = north_of_projection(lats, lons, crs)
    return Mesh(lats, lons, shape, description, north)
