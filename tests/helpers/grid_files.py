"""Writes small NetCDF and GRIB files, and reads grids without a warehouse."""

from collections import defaultdict

import netCDF4
import numpy as np

from windetl.readers.grids.plan import plan_units
from windetl.readers.model import ReadOptions

HOURS = {"units": "hours since 2020-01-01"}
MS = {"units": "m s-1"}
TYX = ("time", "lat", "lon")


def write_netcdf(path, form="NETCDF4", attributes=None, **variables):
    """Each variable is (dimensions, values, attributes). Values are written as they are, and may be broadcast."""
    with netCDF4.Dataset(path, "w", format=form) as file:
        file.setncatts(attributes or {})
        for dimensions, values, _ in variables.values():
            for name, size in zip(dimensions, np.shape(values), strict=False):
                if np.ndim(values) == len(dimensions) and name not in file.dimensions:
                    file.createDimension(name, None if name == "time" and dimensions[0] == "time" else size)
        for name, (dimensions, values, own) in variables.items():
            array, own = np.asarray(values), dict(own)
            array = array.astype("i4") if array.dtype == np.int64 else array
            kind = str if array.dtype.kind == "U" else array.dtype
            variable = file.createVariable(name, kind, dimensions, fill_value=own.pop("_FillValue", None))
            variable.setncatts(own)
            variable.set_auto_maskandscale(False)
            shape = array.shape if array.ndim == len(dimensions) else variable.shape
            variable[...] = np.broadcast_to(array.astype(object) if kind is str else array, shape)
    return path


def write_grid(path, hours, lats, lons, since="2019-01-01 00:00:00", **fields):
    """Write fields of shape (time, lat, lon), in m/s, as ERA5 downloads have them."""
    with netCDF4.Dataset(path, "w") as file:
        for name, values, units in (
            ("time", hours, f"hours since {since}"),
            ("latitude", lats, "degrees_north"),
            ("longitude", lons, "degrees_east"),
        ):
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "f8", (name,))
            axis.units, axis[:] = units, values
        for name, values in fields.items():
            variable = file.createVariable(name, "f4", ("time", "latitude", "longitude"))
            variable.units, variable[:] = "m s**-1", values
    return path


def axes(times=(0, 1, 2), lats=(50, 51), lons=(4, 5), time=HOURS):
    return {
        "time": (("time",), np.array(times, float), time),
        "lat": (("lat",), np.array(lats, float), {"units": "degrees_north"}),
        "lon": (("lon",), np.array(lons, float), {"units": "degrees_east"}),
    }


def wind(u=3.0, v=4.0, dimensions=TYX):
    return {"u10": (dimensions, u, MS), "v10": (dimensions, v, MS)}


class Read:
    """All that some files hold: `series` pairs each spec with its columns, and `notes` is what the user is told."""

    def __init__(self, *paths, **options):
        self.series, notes = [], []
        for unit in plan_units(paths, ReadOptions(**options)):
            content = unit.read()
            columns = defaultdict(lambda: defaultdict(list))
            for batch in content.batches:
                for row in batch.to_pylist():
                    for name, value in row.items():
                        columns[row["series_index"]][name].append(value)
            self.series += [(content.series[i], dict(own)) for i, own in sorted(columns.items())]
            notes += content.load_notes.understood + content.load_notes.assumed
        self.notes = "\n".join(notes)

    def at(self, **wanted):
        [found] = [own for spec, own in self.series if all(getattr(spec, k) == v for k, v in wanted.items())]
        return found

    def specs(self, *names):
        return {tuple(getattr(spec, name) for name in names) for spec, _ in self.series}


def write_grib(path, messages, sample="regular_ll_sfc_grib2"):
    """Each message is a dict of keys, with `values` on a grid of 51 and 50 N by 4, 5 and 6 E."""
    import eccodes

    grid = {"Ni": 3, "Nj": 2, "iDirectionIncrementInDegrees": 1, "jDirectionIncrementInDegrees": 1}
    for end, lat, lon in (("First", 51, 4), ("Last", 50, 6)):
        grid |= {f"latitudeOf{end}GridPointInDegrees": lat, f"longitudeOf{end}GridPointInDegrees": lon}
    with path.open("wb") as file:
        for keys in messages:
            message = eccodes.codes_grib_new_from_samples(sample)
            for key, value in (grid | {"dataDate": 20200101, "dataTime": 0} | keys).items():
                if key != "values":
                    eccodes.codes_set(message, key, value)
            eccodes.codes_set_values(message, np.broadcast_to(np.array(keys["values"], float), 6).copy())
            eccodes.codes_write(message, file)
            eccodes.codes_release(message)
    return path
