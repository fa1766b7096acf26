"""Lifts a load out of the warehouse into temporary tables, and puts it back, whole or in part.

A lifted row is as the load's file gave it. Its `series_id` is a hash of what the series is, since a series loses its
number with its last load. The caller holds the transaction, and recomputes the sites afterwards.
"""

from collections.abc import Collection
from pathlib import Path

import pyarrow as pa

from windetl.database.arrow_tables import registered
from windetl.database.session import Row, Session
from windetl.errors import WindetlError
from windetl.loading.identity import series_ids
from windetl.loading.overlaps import settle_overlaps
from windetl.loading.readings import check_against_earlier_loads, summarise_series
from windetl.loading.unload import LOAD_TABLES, remove_load
from windetl.readers.model import LoadNotes, SeriesSpec, TimeSeries

TABLES = ("series", "readings", *LOAD_TABLES)
# The tables whose rows have a time: those of a series, and those that are an interval.
OF_SERIES = ("readings", "windetl_store.grid_readings")
_OF_INTERVALS = ("windetl_store.meter_readings", "windetl_store.status_events")
_IDENTITY = "kind, asset, member, if(kind = 'model', height_m, null) as height_m, level_hpa"
KEYED = f"""(
    select *, md5_number_lower(json_array(kind, asset, member, height_m, level_hpa)::varchar) as key
    from (select series_id, series, site, dataset, {_IDENTITY} from stored_series)
)"""
_SOURCES = {
    "series": f"select load_id, s.* exclude (key) from load_series join {KEYED} as s using (series_id)",
    "readings": """select * exclude (reporting_share, normal_power_kw) replace (flag_bits & 255 as flag_bits) from (
        from overlapped_readings union all by name
        from readings anti join overlapped_readings using (load_id, series_id, ts)
    )""",
}


def lifted(table: str) -> str:
    """Return the temporary table that holds the lifted rows of a table."""
    return f"temp.windetl_lifted_{table.rpartition('.')[2]}"


def _rows(session: Session, table: str, load_id: int) -> str:
    rows = f"from ({_SOURCES.get(table, f'from {table}')}) where load_id = {load_id}"
    if "series_id" not in session.connection.sql(rows).columns:
        return rows
    return f"select r.* replace (s.key as series_id) from ({rows}) as r join {KEYED} as s using (series_id)"


def make_room(session: Session, load_id: int) -> None:
    """Make the temporary tables, and empty them of this load."""
    if has_room(session):
        statements = (f"delete from {lifted(table)} where load_id = {load_id}" for table in TABLES)
    else:
        statements = (
            f"create temp table {lifted(table)} as from ({_rows(session, table, 0)}) limit 0" for table in TABLES
        )
    session.connection.execute(";".join(statements))


def has_room(session: Session) -> bool:
    """Tell whether the temporary tables exist."""
    return bool(
        session.value("select count(*) from duckdb_tables() where 'temp.' || table_name = ?", [lifted("loads")])
    )


def filled(session: Session, load_id: int) -> list[str]:
    """Return the tables in which a lifted load has rows."""
    tests = ", ".join(f"exists (from {lifted(table)} where load_id = {load_id})" for table in TABLES)
    [row] = session.connection.execute(f"select {tests}").fetchall()
    return [table for table, has_rows in zip(TABLES, row, strict=True) if has_rows]


def lift(session: Session, load_id: int) -> None:
    """Move a load into the temporary tables."""
    make_room(session, load_id)
    for table in TABLES:
        session.connection.execute(f"insert into {lifted(table)} {_rows(session, table, load_id)}")
    remove_load(session, load_id)


def put_back(session: Session, load_id: int, *, outside: Collection[int] = ()) -> None:
    """Put a lifted load back under its own number, less the period that the loads in `outside` cover.

    Where nothing is left, or it has no period, it stays out.
    """
    tables = [table for table in filled(session, load_id) if table != "series"]
    left = {table: f"r.load_id = {load_id} and not ({_covered(table, outside)})" for table in tables}
    timed = [table for table in tables if table in OF_SERIES + _OF_INTERVALS]
    if outside and not any(_exists(session, table, left[table]) for table in timed):
        return
    if outside and (of_series := [table for table in timed if table in OF_SERIES]):
        times = " union all ".join(f"select series_id, ts from {lifted(t)} as r where {left[t]}" for t in of_series)
        session.connection.execute(
            f"""merge into {lifted("load_series")} as l
            using (select series_id, min(ts) as first_ts, max(ts) as last_ts, count(*) as n from ({times}) group by 1) s
            on l.load_id = {load_id} and l.series_id = s.series_id
            when matched then update set first_ts = s.first_ts, last_ts = s.last_ts, n_readings = s.n
            when not matched by source and l.load_id = {load_id} then delete"""
        )
    [load] = session.rows(f"from {lifted('loads')} where load_id = {load_id} and part is null")
    series, path = _series(session, load_id), Path(load["file"])
    keys = pa.array([row.pop("series_id") for row in series], pa.uint64())
    content = TimeSeries([SeriesSpec(sampling="mean", step_s=None, **row) for row in series], [], LoadNotes())
    ids = series_ids(session, path, load["site"], load["dataset"], content) if series else []
    with registered(session, numbers=pa.table({"series_id": keys, "number": pa.array(ids, pa.int32())})):
        for table in tables:
            rows = f"from {lifted(table)} as r where {left[table]}"
            if "series_id" in session.connection.sql(rows).columns:
                rows = f"select r.* replace (number as series_id) from ({rows}) as r join numbers using (series_id)"
            order = " order by series_id, ts" if table in OF_SERIES else ""
            session.connection.execute(f"insert into {table} by name {rows}{order}")
    if outside:
        session.execute(
            f"""merge into windetl_store.load_notes using (select {load_id} as load_id) using (load_id)
            when matched then update set is_cut = true
            when not matched then insert (load_id, is_cut) values ({load_id}, true)"""
        )
    check_against_earlier_loads(session, load_id, path)
    if load["kind"] == "summary":
        _refuse_summed_twice(session, load_id, path)
    settle_overlaps(session, load_id)
    summarise_series(session, ids)
    session.forget_results(load["site"], load["dataset"])


def _series(session: Session, load_id: int) -> list[Row]:
    return session.rows(
        f"""select series_id, {_IDENTITY} from {lifted("series")}
        semi join {lifted("load_series")} using (load_id, series_id) where load_id = {load_id} order by series"""
    )


def _exists(session: Session, table: str, condition: str) -> bool:
    return bool(session.value(f"select exists (from {lifted(table)} as r where {condition})"))


def _covered(table: str, newer: Collection[int]) -> str:
    """Return the condition that a lifted row `r` lies in the period of these loads.

    For a series that they hold, that is their period of it. For any other it is their whole period.
    """
    among = f"load_id in ({', '.join(map(str, newer))})"
    if newer and table in _OF_INTERVALS:
        return (
            f"coalesce((select r.start_ts between min(start_ts) and max(start_ts) from {table} where {among}), false)"
        )
    if newer and table in OF_SERIES:
        return f"""exists (
            from (
                select o.series_id, coalesce(min(n.first_ts), min(w.first_ts)) as first_ts,
                    coalesce(max(n.last_ts), max(w.last_ts)) as last_ts
                from {lifted("series")} as o
                cross join (select min(first_ts) as first_ts, max(last_ts) as last_ts from load_series where {among}) w
                left join (
                    select key, first_ts, last_ts from load_series join {KEYED} using (series_id) where {among}
                ) as n on n.key = o.series_id
                group by 1
            ) as p where p.series_id = r.series_id and r.ts between p.first_ts and p.last_ts
        )"""
    return "false"


def is_covered(session: Session, load_id: int, newer: Collection[int]) -> bool:
    """Tell whether these loads cover any of a lifted load. One without a period, such as an asset table, they do."""
    timed = [table for table in filled(session, load_id) if table in OF_SERIES + _OF_INTERVALS]
    return not timed or any(_exists(session, t, f"r.load_id = {load_id} and {_covered(t, newer)}") for t in timed)


def may_be_covered(session: Session, load_ids: Collection[int], newer: Collection[int]) -> list[int]:
    """Return those of these loads in force that do not lie wholly before or after the newer ones."""
    intervals = "".join(f" union all select load_id, start_ts, start_ts from {table}" for table in _OF_INTERVALS)
    rows = session.execute(
        f"""with spans as (select load_id, first_ts, last_ts from load_series{intervals}),
        new as (select min(first_ts) as starts, max(last_ts) as ends from spans where list_contains($2, load_id))
        select load_id from loads left join spans using (load_id) cross join new where list_contains($1, load_id)
        group by all having coalesce(min(first_ts) <= min(ends) and min(starts) <= max(last_ts), true) order by 1""",
        [list(load_ids), list(newer)],
    )
    return [load_id for (load_id,) in rows.fetchall()]


def _refuse_summed_twice(session: Session, load_id: int, path: Path) -> None:
    if other := session.value(
        """select min(b.load_id) from load_series as a join load_series as b using (series_id)
        where a.load_id = ? and b.load_id != a.load_id and a.first_ts <= b.last_ts and b.first_ts <= a.last_ts""",
        [load_id],
    ):
        raise WindetlError(f"overlaps load {other} in time, and would be counted twice. Unload that first.", path=path)


def join_twins(session: Session, site: str | None) -> bool:
    """Make one series of a turbine that an earlier release stored under several datasets. Tell whether any was."""
    rows = session.execute(
        """select distinct load_id from load_series semi join (
            from stored_series where site = ? and kind = 'turbine' qualify count(*) over (partition by asset) > 1
        ) using (series_id) order by 1""",
        [site],
    ).fetchall()
    for (load_id,) in rows:
        lift(session, load_id)
    for (load_id,) in rows:
        put_back(session, load_id)
    return bool(rows)
