"""Keeps a large grid's wind in a table of its own, which takes it several times as fast as `readings` does.

A row there has nothing but speed and direction, bears no flag, and shares its time with no other load. Any other row
is in `readings`, so a series may be in both, and the view `stored_readings` joins them.
"""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from windetl.database.arrow_tables import registered
from windetl.database.ownership import NARROW
from windetl.database.session import Session
from windetl.database.sqltext import literal
from windetl.readers.grids.tallies import TalliedSeries
from windetl.readers.model import TimeSeries

# A few nodes gain nothing, and would have every query of their sites read two tables.
MOST_WIDE_SERIES = 16
_WIND = ("speed_ms", "direction_deg")


class NarrowRows(NamedTuple):
    """A load's plain wind: `series_id`, `ts`, `speed_ms` and perhaps `direction_deg`."""

    load_id: int
    table: pa.Table


def may_be_narrow(site: str | None, content: TimeSeries) -> bool:
    """Tell whether a file is a grid with positions and no repeated time. A site would flag its readings later."""
    is_grid = isinstance(content, TalliedSeries) and all(spec.lat is not None for spec in content.series)
    return is_grid and site is None and content.unique_times


def is_plain_wind(session: Session, batch: pa.Table, specs: pa.Table) -> bool:
    """Tell whether a batch of one level holds nothing but wind, all of it in range."""
    if not {*batch.column_names} <= {"series_index", "ts", *_WIND}:
        return False
    speeds, directions = (_ends(batch, name) for name in _WIND)
    rows = ", ".join(f"('{speed}', '{direction}')" for speed, direction in zip(speeds, directions, strict=True))
    level = literal(specs["level_hpa"][batch["series_index"][0].as_py()].as_py())
    flags = f"range_flags(speed::double, direction::double, null, null, null, null, {level})"
    return not session.value(f"select bit_or({flags}) from (values {rows}) as ends (speed, direction)")


def _ends(batch: pa.Table, name: str) -> tuple[float, float]:
    """Return the least and the greatest of a column and zero."""
    values = batch[name].to_numpy() if name in batch.column_names else np.empty(0)
    return np.fmin.reduce(values, initial=0), np.fmax.reduce(values, initial=0)


def narrow_rows(load_id: int, batch: pa.Table, specs: pa.Table) -> NarrowRows:
    """Return a batch of plain wind with the ids of its series."""
    ids = specs["series_id"].take(batch["series_index"])
    return NarrowRows(load_id, batch.drop_columns("series_index").append_column("series_id", ids))


def store_narrow(session: Session, waiting: list[NarrowRows]) -> None:
    """Store these rows, and empty the list."""
    while waiting:
        load_id, table = waiting.pop(0)
        with registered(session, incoming=table):
            session.execute(f"insert into {NARROW} by name select *, {load_id} as load_id from incoming")


def widen(session: Session, spans: str) -> None:
    """Move into `readings` the narrow rows within a table of `series_id`, `first_ts` and `last_ts`."""
    within = "r.series_id = s.series_id and r.ts between s.first_ts and s.last_ts"
    if session.value(f"select exists (from {NARROW})"):
        session.execute(
            f"""insert into readings by name
            select r.* from {NARROW} as r join {spans} as s on {within} order by r.series_id, r.ts;
            delete from {NARROW} as r using {spans} as s where {within}"""
        )
