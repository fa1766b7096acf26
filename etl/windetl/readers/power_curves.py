"""Reads a manufacturer's power curves."""

import re
from pathlib import Path

import polars as pl

from windetl.readers.model import Account, ReadOptions, Rows
from windetl.readers.table import read_table


def read_power_curves(path: Path, options: ReadOptions) -> Rows:
    """Read a .pow file, a table with one row a type, or a table with a speed column and one column a density."""
    points: list[tuple[str, float | None, float, float | None]]
    if path.suffix.lower() == ".pow":
        lines = [line.strip('" ') for line in path.read_text(encoding="latin-1").splitlines()]
        points = [(options.model or lines[0], None, i + 1.0, float(kw)) for i, kw in enumerate(lines[5:35])]
    elif (table := read_table(path)).names[0] == "turbine_type":
        points = [
            (model, None, float(name), watts / 1000)
            for name in table.names[1:]
            for model, watts in zip(table.cells["turbine_type"], table.numbers(name), strict=True)
            if watts is not None and options.model in (None, model)
        ]
    else:
        points = [
            (options.model or path.stem, float(f"{m[1]}.{m[2]}") if m else None, speed, kw)
            for name in table.names[1:]
            for m in [re.search(r"([01])\.?(\d+)", name)]
            for speed, kw in zip(table.numbers(table.names[0]), table.numbers(name), strict=True)
        ]
    schema = {"turbine_model": pl.String} | dict.fromkeys(("density_kg_m3", "speed_ms", "power_kw"), pl.Float64)
    return Rows(pl.DataFrame(points, schema, orient="row").drop_nulls("power_kw").to_arrow(), Account(len(points)))
