"""WRF's output, whose u and v lie along the axes of its map."""

import netCDF4
import numpy as np

from windetl.readers.grids.netcdf_file import Variable, text
from windetl.readers.grids.products import Quirks

_LAMBERT, _POLAR = "1", "2"


def states(dataset: netCDF4.Dataset, variable: Variable) -> Quirks | None:
    """Take the bearing of the axes from the model's own rotation, which a cut to one column still has."""
    if {"SINALPHA", "COSALPHA"} <= dataset.variables.keys():
        sine, cosine = (np.asarray(dataset[name][...], np.float64) for name in ("SINALPHA", "COSALPHA"))
        turn = np.degrees(np.arctan2(sine, cosine))
    elif (
        text(dataset, "MAP_PROJ") in (_LAMBERT, _POLAR) and text(dataset, "STAND_LON") and "XLONG" in dataset.variables
    ):
        turn = _cone(dataset) * ((float(dataset.STAND_LON) - np.asarray(dataset["XLONG"][...]) + 180) % 360 - 180)
    else:
        return None
    return Quirks(north=-(turn[0] if turn.ndim == 3 else turn).ravel())


def _cone(dataset: netCDF4.Dataset) -> float:
    """Return the degrees by which the meridians converge for each degree of longitude: negative in the south."""
    one, other = np.radians([float(text(dataset, *names) or 90) for names in (["TRUELAT1"], ["TRUELAT2", "TRUELAT1"])])
    if text(dataset, "MAP_PROJ") == _POLAR:
        return float(np.sign(one))
    if abs(one - other) < 1e-3:
        return float(np.sin(one))
    return float(
        np.log(np.cos(one) / np.cos(other)) / np.log(np.tan(np.pi / 4 + other / 2) / np.tan(np.pi / 4 + one / 2))
    )
