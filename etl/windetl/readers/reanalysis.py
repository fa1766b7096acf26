"""Tells a reanalysis grid from a point table by its content, whatever the file is called."""

from pathlib import Path

from windetl.errors import unreadable
from windetl.readers.grids.containers import find_parts
from windetl.readers.model import ReadOptions, TimeSeries


def is_grid(path: Path) -> bool:
    """Tell whether a file is NetCDF or GRIB, or an archive that holds either."""
    try:
        return bool(find_parts(path))
    except OSError as error:
        raise unreadable(path, error) from error


def read_reanalysis(path: Path, options: ReadOptions) -> TimeSeries:
    """Read one file on its own. Grids whose wind is spread over several files need `grids.plan.plan_units`."""
    if is_grid(path):
        from windetl.readers.grids.plan import plan_units

        [unit] = plan_units([path], options)
        return unit.read()
    from windetl.readers.series_tables import read_point

    return read_point(path, options)
