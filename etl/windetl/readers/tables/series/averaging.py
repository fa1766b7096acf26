"""Averages readings that come faster than once a minute to ten minutes, a chunk at a time."""

from collections.abc import Mapping
from typing import cast

import polars as pl

FASTEST_KEPT_S = 60
AVERAGED_S = 600
MIN_COVERAGE = 0.8
_ROWS = "\0rows"


def partial_sums(rows: pl.DataFrame, turns: Mapping[str, float]) -> pl.DataFrame:
    """Sum each column by interval. `turns` gives the columns that are directions, with their units to the degree."""
    sums = [pl.len().alias(_ROWS)]
    for name in rows.columns:
        if name == "ts":
            continue
        value = pl.nth(rows.columns.index(name))
        sums.append(value.count().alias(f"n\0{name}"))
        if name in turns:
            angle = (value * turns[name]).radians()
            sums += [angle.sin().sum().alias(f"x\0{name}"), angle.cos().sum().alias(f"y\0{name}")]
        else:
            sums.append(value.sum().alias(f"x\0{name}"))
    return rows.group_by(pl.col("ts") // AVERAGED_S * AVERAGED_S).agg(sums)


def means(sums: pl.DataFrame, turns: Mapping[str, float], step_s: int) -> pl.DataFrame:
    """Finish the means. One that has under 80% of an interval's usual number of readings is missing."""
    sums = sums.group_by("ts").sum().sort("ts")
    usual = cast(float, sums[_ROWS].median()) if sums.height > 4 else AVERAGED_S / step_s
    columns = [sums["ts"]]
    for name in (column[2:] for column in sums.columns if column.startswith("n\0")):
        count, total = sums[f"n\0{name}"], sums[f"x\0{name}"]
        if name in turns:
            mean = (
                pl.select(pl.arctan2(pl.lit(total), pl.lit(sums[f"y\0{name}"])).degrees() % 360).to_series()
                / turns[name]
            )
        else:
            mean = total / count
        columns.append(mean.set(count < MIN_COVERAGE * usual, None).rename(name))
    return pl.DataFrame(columns)
