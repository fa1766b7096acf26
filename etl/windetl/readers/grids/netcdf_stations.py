"""Reads station files in which each station has times of its own: CF's ragged and incomplete arrays, and flat lists."""

from dataclasses import dataclass

import netCDF4
import numpy as np

from windetl.readers.grids.clocks import calendar_name, decode
from windetl.readers.grids.containers import OpenFiles
from windetl.readers.grids.fields import Values
from windetl.readers.grids.mesh import Indices, Mesh
from windetl.readers.grids.netcdf_file import NetcdfStore, Variable, text, unpack
from windetl.readers.grids.netcdf_mesh import geographic, positions
from windetl.readers.grids.netcdf_time import TimeAxes, time_variables

# Stations share most of their times. A ship or a satellite gives each value a place of its own.
_SLOTS_PER_VALUE = 50


@dataclass(frozen=True, eq=False)
class Stations:
    """`index` gives, by time and station, the place of a value within the dimensions `along`, or -1."""

    times: TimeAxes
    mesh: Mesh
    along: tuple[str, ...]
    index: Indices


@dataclass(frozen=True, eq=False)
class StationStore:
    """Gathers values by time and station from a store that sees them as one long row."""

    row: NetcdfStore
    index: Indices

    def read(self, files: OpenFiles, steps: Indices, nodes: Indices) -> Values:
        """Return NaN where a station has no value at a time."""
        places = self.index[np.ix_(steps, nodes)]
        values = np.full(places.shape, np.nan, np.float32)
        if (held := places >= 0).any():
            values[held] = self.row.read(files, np.zeros(1, np.intp), places[held])[0]
        return values


def find_stations(dataset: netCDF4.Dataset, variable: Variable) -> Stations | None:
    """Return the layout, or None where all the variable's nodes share one time axis."""
    time = max(time_variables(dataset, variable), key=lambda v: int(v.size), default=None)
    if time is None or not time.ndim:
        return None
    instance, station = _ragged(dataset, time)
    lat, lon = (geographic(dataset, instance or time.dimensions, name) for name in ("latitude", "longitude"))
    if lat is None or lon is None or lat.ndim != 1 or lat.dimensions != lon.dimensions:
        return None
    places = np.stack([positions(lat, set())[0], positions(lon, set())[0]], axis=1)
    if station is None:
        if np.nanmax(np.ptp(places, axis=0)) <= 1e-3:
            return None
        places, own = np.unique(places, axis=0, return_inverse=True)
        shape = [-1 if name == lat.dimensions[0] else 1 for name in time.dimensions]
        station = np.broadcast_to(own.reshape(shape), time.shape).ravel()
    raw = np.asarray(time[...]).ravel()[: len(station)]
    held = np.flatnonzero(~np.isnan(unpack(time, raw, np.float64)) & (station >= 0) & (station < len(places)))
    name = calendar_name(text(time, "calendar"))
    seconds, step = np.unique(decode(raw[held], text(time, "units"), name), return_inverse=True)
    if len(seconds) * len(places) > _SLOTS_PER_VALUE * len(held) or not len(held):
        raise ValueError("its positions move with time")
    index = np.full((len(seconds), len(places)), -1, np.intp)
    index[step, station[held]] = held
    if (index >= 0).sum() < len(held):
        raise ValueError("it holds several values for one station and time")
    mesh = Mesh(places[:, 0], places[:, 1], (len(places),), f"{len(places):,} stations")
    return Stations(TimeAxes(("",), seconds, name), mesh, time.dimensions, index)


def _ragged(dataset: netCDF4.Dataset, time: Variable) -> tuple[tuple[str, ...], Indices | None]:
    """Return the dimension of the stations and the station of each value, where the file is a ragged array."""
    for other in dataset.variables.values():
        if (text(other, "sample_dimension"),) == time.dimensions:
            return other.dimensions, np.repeat(np.arange(other.size), np.asarray(other[...]).clip(0))[: time.size]
        if (name := text(other, "instance_dimension")) and other.dimensions == time.dimensions:
            return (name,), np.asarray(other[...], np.intp)
    return (), None
