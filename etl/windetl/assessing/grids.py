"""Tells which product a NetCDF or GRIB file is. It reads the attributes and the coordinates."""

import re
from pathlib import Path

from windetl.assessing.verdict import UNNAMED, Verdict, dataset_for, product_in
from windetl.readers.grids.clocks import usual_step
from windetl.readers.grids.containers import Part, on_disk
from windetl.readers.grids.fields import WIND_ROLES, Field, listing
from windetl.readers.grids.plan import scan
from windetl.readers.model import ReadOptions

# A history names other files, and a driving model is not the file's own.
_ATTRIBUTES = ("title", "longname", "shortname", "filename", "source", "dataset", "product")
_CLASSES = {"ea": "ERA5", "ei": "ERA-Interim"}


def judge_grid(path: Path, parts: list[Part]) -> Verdict:
    """Take a grid for a model's, and name its product.

    One without wind is passed over, unless `room` finds that it supports another.

    Its `columns` hold its mesh, and its `names` the roles of its fields.
    """
    contents = scan(path, ReadOptions(), {})
    fields = contents.fields
    if not fields:
        return Verdict(
            "foreign", f"It is a grid without wind: it has {listing([*contents.skipped, *contents.variables], 4)}."
        )
    product = _stated(parts[0]) or product_in(path.name) or _by_layout(parts[0], fields) or product_in(path.parent.name)
    steps = [usual_step(f.clock.seconds) for f in fields if f.clock is not None and f.role in WIND_ROLES]
    step_s = min(filter(None, steps), default=None)
    return Verdict(
        "taken",
        f"It is a grid of {product or 'a model that it does not name'}.",
        "reanalysis",
        {"dataset": dataset_for(product or UNNAMED, step_s)},
        columns=(fields[0].mesh.key,),
        names=frozenset(f.role for f in fields),
        step_s=step_s,
        is_grid=True,
    )


def _attributes(part: Part) -> dict[str, str]:
    if part.format == "grib":
        return {"product": _grib_product(part), "variables": ""}
    from windetl.readers.grids.netcdf_file import open_netcdf

    with open_netcdf(part) as dataset:
        said = {name.lower(): str(dataset.getncattr(name)) for name in dataset.ncattrs()}
        return said | {"variables": " ".join(dataset.variables)}


def _grib_product(part: Part) -> str:
    """Return the product of a GRIB file. ECMWF's messages name the class of its archive that they are from."""
    import eccodes

    with on_disk(part) as path, path.open("rb") as file:
        message = eccodes.codes_grib_new_from_file(file, headers_only=True)
        try:
            is_classed = eccodes.codes_is_defined(message, "marsClass")
            return _CLASSES.get(eccodes.codes_get(message, "marsClass"), "") if is_classed else ""
        finally:
            eccodes.codes_release(message)


def _stated(part: Part) -> str | None:
    said = _attributes(part)
    return next(filter(None, (product_in(said.get(name, "")) for name in _ATTRIBUTES)), None)


def _by_layout(part: Part, fields: list[Field]) -> str | None:
    """Return era5 where the fields give it away.

    The Climate Data Store's files name only ECMWF. Of its reanalyses, ERA5 alone has wind at 100 m.
    """
    said = _attributes(part)
    is_ecmwf = re.search(r"ecmf|ecmwf|grib_to_netcdf", f"{said.get('grib_centre')} {said.get('history')}")
    has_100_m = any(f.level.height_m == 100 for f in fields)
    return "era5" if is_ecmwf and (has_100_m or "expver" in said["variables"].split()) else None
