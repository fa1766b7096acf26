"""Turns stamps into UTC, and works out a series' step and what its stamps mark."""

from datetime import timedelta
from typing import cast

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.model import Account, ReadOptions, Sampling, SeriesKind
from windetl.readers.table import Table

_OFFSET = r"(?:Z|([+-])(\d\d):?(\d\d))$"


def parse_times(table: Table, name: str, options: ReadOptions, account: Account) -> pl.Series:
    """Return a column of ISO stamps in UTC, with null where a stamp cannot be read."""
    text = table.cells[name].str.strip_chars()
    clock = text.str.replace(_OFFSET, "").str.replace("T", " ")
    clock = pl.select(pl.when(clock.str.len_bytes() == 16).then(clock + ":00").otherwise(clock)).to_series()
    stamps = clock.str.to_datetime("%Y-%m-%d %H:%M:%S%.f", time_unit="us", strict=False)
    if text.str.contains(_OFFSET).any() and not options.ignore_offsets:
        sign, hours, minutes = text.str.extract_groups(_OFFSET).struct.unnest().get_columns()
        offset = ((sign + "1").cast(pl.Int64) * (hours.cast(pl.Int64) * 60 + minutes.cast(pl.Int64))).fill_null(0)
        account.understood.append(f"time: {name}, with its own UTC offsets (--ignore-offsets drops them)")
        return pl.select(stamps - pl.duration(minutes=pl.lit(offset))).to_series()
    account.understood.append(f"time: {name}, in {options.tz or 'UTC'}")
    if options.tz is None:
        account.assumed.append("the stamps are in UTC (--tz)")
        return stamps
    try:
        local = stamps.dt.replace_time_zone(options.tz, ambiguous="null", non_existent="null")
    except pl.exceptions.PolarsError as error:
        raise WindetlError(f"--tz {options.tz} is not a time zone. Give a name such as Europe/Paris.") from error
    return local.dt.convert_time_zone("UTC").dt.replace_time_zone(None)


def usual_step(stamps: pl.Series) -> int | None:
    """Return the commonest interval between stamps in seconds, or None for a single stamp."""
    steps = stamps.unique().sort().diff().drop_nulls().dt.total_seconds()
    return cast(int | None, steps.filter(steps > 0).mode().min())


def to_interval_start(
    stamps: pl.Series, step_s: int | None, kind: SeriesKind, options: ReadOptions, account: Account
) -> tuple[pl.Series, Sampling]:
    """Move the stamps of means to the start of their intervals, and say whether they are means or instants."""
    stamp = options.stamp
    if stamp is None:
        stamp = "start"
        if kind == "model" and (step_s or 0) < 86400:
            stamp = "middle" if step_s == 3600 and (stamps.dt.minute() == 30).all() else "instant"
        meaning = "instants" if stamp == "instant" else f"means stamped at the {stamp} of their interval"
        account.assumed.append(f"the values are {meaning} (--stamp)")
    shift = {"middle": 0.5, "end": 1.0}.get(stamp, 0.0) * (step_s or 0)
    return stamps - timedelta(seconds=shift), "instant" if stamp == "instant" else "mean"
