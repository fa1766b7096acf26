"""Works out how long the rows of a status log last where they have no end, and which period the log covers."""

import polars as pl

from windetl.durations import DAY_S
from windetl.readers.model import LoadNotes
from windetl.readers.status.times import is_newest_first

_ENDLESS = pl.col("stop").is_null() & pl.col("category").is_not_null()


def as_states(rows: pl.DataFrame) -> pl.DataFrame:
    """End each row that has a category and no end at the turbine's next. The last stays open, for a later log."""
    rows = (rows.reverse() if is_newest_first(rows["start"]) else rows).sort("start", maintain_order=True)
    rows = rows.with_columns(is_state=_ENDLESS)
    following = pl.col("start").shift(-1).over("asset", "is_state")
    return rows.with_columns(stop=pl.when("is_state").then(following).otherwise("stop"))


def as_intervals(rows: pl.DataFrame, load_notes: LoadNotes) -> pl.DataFrame:
    """Return the rows as intervals.

    A stop without an end is still going on if it is a turbine's last and only one. Others count for nothing.
    """
    latest = pl.col("start").filter(pl.col("category").is_not_null()).max().over("asset")
    is_going_on = _ENDLESS & (_ENDLESS.sum().over("asset") == 1) & (pl.col("start") == latest)
    if rows.select(is_going_on.any()).item():
        load_notes.assumed.append("a turbine's last stop has no end, and lasts until the log's last time")
    last = pl.max_horizontal(pl.col("start").max(), pl.col("stop").max())
    rows = rows.with_columns(stop=pl.when(is_going_on).then(last).otherwise("stop"), is_state=False)
    if endless := rows.select(_ENDLESS.sum()).item():
        load_notes.assumed.append(
            f"{endless:,} rows have a category but no end, and count for nothing; they would last until "
            "a code that --codes calls running"
        )
    return rows


def with_period(rows: pl.DataFrame, stated: tuple[int, int] | None, *, has_ends: bool) -> pl.DataFrame:
    """Add the period that the log covers.

    That of intervals is the whole days from its first row to its last, within any that it states. That of states
    starts at each turbine's first.
    """
    if not has_ends:
        first = pl.col("start").filter("is_state").min().over("asset")
        return rows.with_columns(log_start=first, log_stop=pl.col("start").max())
    first, last = pl.col("day").min(), pl.col("day").max() + DAY_S
    if stated:
        first, last = first.clip(*stated), last.clip(*stated)
    return rows.with_columns(log_start=first, log_stop=last)
