"""Finds a NetCDF variable's times: a CF time axis, a forecast's start plus its lead, or stamps written as text."""

import re
from dataclasses import dataclass
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

from windetl.durations import DAY_S
from windetl.readers.grids.clocks import Seconds, Stated, calendar_name, decode, unit_seconds
from windetl.readers.grids.netcdf_file import Variable, text, unpack

_SYNONYMS = dict.fromkeys(("instantaneous", "instant", "inst"), "point") | dict.fromkeys(
    ("average", "averaged", "avg"), "mean"
)


@dataclass(frozen=True, eq=False)
class TimeAxes:
    """The time at which each value holds, over `dimensions`: two for forecasts by start and lead."""

    dimensions: tuple[str, ...]
    seconds: Seconds
    calendar: str = "standard"
    bounds: Seconds | None = None


def find_times(dataset: netCDF4.Dataset, variable: Variable) -> TimeAxes | None:
    """Return the variable's times, or None where it has none."""
    if not (found := time_variables(dataset, variable)):
        return _written_times(dataset, variable)
    time = max(found, key=lambda v: (v.size, not _is_start(v), v.name == "valid_time", v.name in variable.dimensions))
    name, units = calendar_name(text(time, "calendar", "calendar_type")), text(time, "units")
    try:
        seconds = decode(_numbers(time), units, name)
        bounds = _bounds(dataset, time, name)
    except (ValueError, OverflowError) as error:
        raise ValueError(f"its times, {time.name} in {units!r}, cannot be read: {error}") from error
    own = _coordinates(dataset, variable)
    leads = [v for v in own if text(v, "standard_name") == "forecast_period" or v.name in ("step", "leadtime")]
    if leads and (_is_start(time) or not set(leads[0].dimensions) <= set(time.dimensions)):
        lead = np.rint(_numbers(leads[0]) * unit_seconds(text(leads[0], "units") or "hours")).astype(np.int64)
        if leads[0].dimensions == time.dimensions:
            return TimeAxes(time.dimensions, np.asarray(seconds + lead), name)
        return TimeAxes(time.dimensions + leads[0].dimensions, np.asarray(np.add.outer(seconds, lead)), name)
    return TimeAxes(time.dimensions, seconds, name, bounds)


def time_variables(dataset: netCDF4.Dataset, variable: Variable) -> list[Variable]:
    """Return the variables with units of a date that lie along this one's dimensions."""
    own = _coordinates(dataset, variable)
    return [v for v in own if re.search(r"\ssince\s|%Y%m%d", text(v, "units"), re.IGNORECASE)]


def _coordinates(dataset: netCDF4.Dataset, variable: Variable) -> list[Variable]:
    own = [v for v in dataset.variables.values() if set(v.dimensions) <= set(variable.dimensions) and v.size]
    return [v for v in own if np.dtype(v.dtype).kind in "fiu"]


def stated_sampling(dataset: netCDF4.Dataset, variable: Variable, times: TimeAxes) -> Stated | None:
    """Return what the CF attributes say that a variable's values are."""
    method = time_method(variable)
    is_one_month = times.seconds.size == 1 and "monthly mean" in text(variable, "long_name").lower()
    if text(dataset, "frequency") == "mon" or is_one_month:
        return "monthly"
    if method is None and times.bounds is not None and np.ptp(times.bounds[0]) < DAY_S / 2:
        # The bounds are there for another variable's sake, such as a gust's.
        return (
            "instant"
            if any(time_method(other) not in (None, "point") for other in dataset.variables.values())
            else None
        )
    return "mean" if method == "mean" else "instant" if method == "point" else None


def time_method(variable: Variable) -> str | None:
    """Return the first of the variable's cell methods over time that is not `point`, else `point` or None."""
    methods = re.findall(r"time\w*:(?:\s*\w+:)*\s*(\w+)", text(variable, "cell_methods").lower())
    methods = [_SYNONYMS.get(method, method) for method in methods]
    return next((method for method in methods if method != "point"), "point" if methods else None)


def _is_start(time: Variable) -> bool:
    return text(time, "standard_name") == "forecast_reference_time" or "reftime" in time.name


def _numbers(variable: Variable) -> NDArray[Any]:
    raw = np.asarray(variable[...])
    return unpack(variable, raw, np.float64) if text(variable, "scale_factor", "add_offset") else raw


def _bounds(dataset: netCDF4.Dataset, time: Variable, calendar: str) -> Seconds | None:
    bounds = dataset.variables.get(text(time, "bounds") or f"{time.name}_bnds")
    # A climatology's bounds span its years, and its own stamps stand for the season.
    if bounds is None or text(time, "climatology") or time.ndim > 1 or bounds.size != 2 * time.size:
        return None
    try:
        raw = _numbers(bounds)
        raw = raw.T if time.ndim and bounds.dimensions[0] != time.dimensions[0] else raw
        own_units = text(bounds, "units")
        edges = np.sort(
            decode(raw.reshape(-1, 2), own_units if "since" in own_units else text(time, "units"), calendar)
        )
    except ValueError:
        return None
    # Tools that shift or rebase times often leave the bounds behind.
    stamps = decode(_numbers(time), text(time, "units"), calendar).ravel()
    return edges if ((edges[:, 0] <= stamps) & (stamps <= edges[:, 1])).all() else None


def _written_times(dataset: netCDF4.Dataset, variable: Variable) -> TimeAxes | None:
    """Read stamps such as WRF's 2020-01-01_00:00:00, or the 20200101 of the CDS's monthly means."""
    for other in dataset.variables.values():
        if other.name.lower() not in ("times", "time", "date") or not set(other.dimensions[:1]) & {
            *variable.dimensions
        }:
            continue
        raw = np.asarray(other[...])
        stamps = [str(s) for s in (netCDF4.chartostring(raw) if raw.dtype == "S1" else raw).ravel()]
        if stamps and all(re.match(r"\d{4}-\d\d-\d\d|\d{8}$", stamp) for stamp in stamps):
            iso = [re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", s).replace("_", "T").removesuffix("Z") for s in stamps]
            return TimeAxes(other.dimensions[:1], np.array(iso, "datetime64[s]").astype(np.int64))
    return None
