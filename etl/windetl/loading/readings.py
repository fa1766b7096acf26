"""Stores the readings of one file, with the flags that need nothing but the file."""

from pathlib import Path

import pyarrow as pa

from windetl.database.arrow_tables import registered
from windetl.database.session import Session
from windetl.durations import SHORTEST_MONTH_S
from windetl.errors import WindetlError
from windetl.loading.identity import series_ids
from windetl.loading.narrow import MOST_WIDE_SERIES, NarrowRows, is_plain_wind, may_be_narrow, narrow_rows, store_narrow
from windetl.loading.overlaps import settle_overlaps
from windetl.readers.grids.tallies import TalliedSeries
from windetl.readers.model import CHANNELS, QUANTITIES, VALUES, TimeSeries

_SPEC_SCHEMA = pa.schema(
    {"series_index": pa.int32(), "series_id": pa.int32(), "step_s": pa.int32(), "sampling": pa.string()}
    | dict.fromkeys(("lat", "lon", "height_m", "level_hpa", "rated_kw"), pa.float64())
    | {"attributes": pa.map_(pa.string(), pa.string())}
)
# A file with fewer readings of a series than this may be sparse by chance, so its step proves nothing.
_READINGS_TO_TRUST_STEP = 12


def store_series(
    session: Session,
    load_id: int,
    path: Path,
    site: str | None,
    dataset: str | None,
    content: TimeSeries,
    *,
    held: list[NarrowRows] | None = None,
) -> int:
    """Store a file's series under `load_id`, and return how many stored values it changed.

    A caller that only sums the readings up passes `held`. Plain wind then stays in that list, unless loads overlap.
    """
    ids = series_ids(session, path, site, dataset, content)
    known = {"series_index": range(len(ids)), "series_id": ids}
    specs = pa.table(
        {name: known.get(name) or [getattr(spec, name) for spec in content.series] for name in _SPEC_SCHEMA.names},
        schema=_SPEC_SCHEMA,
    )
    is_narrow = may_be_narrow(site, content) and (held is not None or len(ids) > MOST_WIDE_SERIES)
    for batch in content.batches:
        if not (is_narrow and is_plain_wind(session, batch, specs)):
            _append(session, load_id, batch, specs)
        elif held is None:
            store_narrow(session, [narrow_rows(load_id, batch, specs)])
        else:
            held.append(narrow_rows(load_id, batch, specs))
    if not _describe(session, load_id, specs, content.tallies if isinstance(content, TalliedSeries) else None):
        raise WindetlError("holds no readings.", path=path)
    overlaps = check_against_earlier_loads(session, load_id, path)
    if overlaps and held:
        store_narrow(session, held)
    if not content.unique_times:
        _flag_duplicates(session, load_id)
    changed = settle_overlaps(session, load_id) if overlaps else 0
    summarise_series(session, sorted(set(ids) - _extend_series(session, load_id) - _start_series(session, load_id)))
    return changed


def _append(session: Session, load_id: int, batch: pa.Table, specs: pa.Table) -> None:
    stored = [*QUANTITIES, *(name for name in CHANNELS if name in batch.column_names)]
    values = ", ".join(f"{f'finite({q}::double)' if q in batch.column_names else 'null'} as {q}" for q in stored)
    # A look-up here is cheaper than a join, and keeps the rows in their order.
    columns = {name: batch[name] for name in ("ts", *stored) if name in batch.column_names}
    columns["series_id"] = specs["series_id"].take(batch["series_index"])
    if specs["level_hpa"].null_count < len(specs):
        columns["level_hpa"] = specs["level_hpa"].take(batch["series_index"])
    with registered(session, incoming=pa.table(columns)):
        session.execute(
            f"""insert into readings by name
            select * exclude (level_hpa), range_flags({", ".join(QUANTITIES)}, level_hpa) as flag_bits from (
                select series_id, ts, {load_id} as load_id, {values},
                    {"level_hpa" if "level_hpa" in columns else "null"} as level_hpa
                from incoming
            )"""
        )


def _describe(session: Session, load_id: int, specs: pa.Table, tallies: list[pa.Table] | None) -> int:
    """Fill load_series, from the reader's tallies or else from the stored rows, and return how many series it has.

    The phase is where a series' windows start, counted from 1970, modulo its step.
    """
    lent = {"incoming_series": specs}
    values = QUANTITIES if tallies else VALUES
    counted = f"""select series_id, 1 as n, ts as first_ts, ts as last_ts,
        {", ".join(f"{q} is not null as {q}" for q in values)} from readings where load_id = {load_id}"""
    if tallies:
        lent["tallies"] = pa.concat_tables(tallies)
        counted = "select s.series_id, t.* from tallies as t join incoming_series as s using (series_index)"
    present = ", ".join(f"if(r.{q}, '{q}', null)" for q in values)
    held = ", ".join(f"bool_or(r.{q}) as {q}" for q in values)
    sql = f"""insert into load_series by name
        with specs as (from incoming_series qualify row_number() over (partition by series_id) = 1),
        phases as (
            select r.series_id, sum(r.n) as n, min(r.first_ts) as first_ts, max(r.last_ts) as last_ts,
                {_phase("r.first_ts", "s.step_s", "s.sampling")} as phase_s, {held}
            from ({counted}) as r join specs as s using (series_id) group by all
        ),
        totals as (
            select series_id, sum(n) as n_readings, min(first_ts) as first_ts, max(last_ts) as last_ts,
                arg_max(phase_s, (n, -phase_s)) as phase_s, count(*) = 1 as on_grid, {held}
            from phases as r group by series_id
        )
        select {load_id} as load_id, s.* exclude (series_index, level_hpa),
            r.n_readings, r.first_ts, r.last_ts, r.phase_s, r.on_grid,
            list_filter([{present}], lambda q: q is not null) as quantities
        from totals as r join specs as s using (series_id) order by series_id"""
    with registered(session, **lent):
        return int(session.value(sql))


def _phase(ts: str, step_s: str, sampling: str) -> str:
    lead_s = f"if({sampling} = 'instant', {step_s} // 2, 0)"
    return f"(epoch_us({ts}) // 1000000 % {step_s} + 2 * {step_s} - {lead_s}) % {step_s}"


def check_against_earlier_loads(session: Session, load_id: int, path: Path) -> bool:
    """Refuse a second step or kind of sampling for a series, and tell whether the load may overlap earlier ones.

    Coverage and energy would be silently wrong with two. Only series whose summary differs need a look at their loads.
    """
    differs, overlaps = session.execute(
        """select bool_or(new.step_s is distinct from s.step_s or new.sampling != s.sampling),
            bool_or(new.first_ts <= s.last_ts and s.first_ts <= new.last_ts)
        from load_series as new join stored_series as s using (series_id)
        where new.load_id = ? and s.sampling is not null""",
        [load_id],
    ).fetchall()[0]
    if differs:
        _refuse_clash(session, load_id, path)
    return bool(overlaps)


def _refuse_clash(session: Session, load_id: int, path: Path) -> None:
    clashes = session.rows(
        f"""select s.series, new.step_s, new.sampling,
            old.step_s as old_step_s, old.sampling as old_sampling, old.load_id
        from load_series as new
        join load_series as old on new.series_id = old.series_id and old.load_id != new.load_id
        join stored_series as s on s.series_id = new.series_id
        where new.load_id = ? and least(new.n_readings, old.n_readings) >= {_READINGS_TO_TRUST_STEP}
            and (least(new.step_s, {SHORTEST_MONTH_S}) != least(old.step_s, {SHORTEST_MONTH_S})
                or new.sampling != old.sampling)
        limit 1""",
        [load_id],
    )
    if clashes:
        [c] = clashes
        raise WindetlError(
            f"holds {c['series']} as {c['sampling']}s every {c['step_s']:,} s, but load {c['load_id']} "
            f"holds it as {c['old_sampling']}s every {c['old_step_s']:,} s. Check --stamp, or use another name.",
            option="stamp",
            path=path,
        )


def _flag_duplicates(session: Session, load_id: int) -> None:
    session.execute(
        f"""update readings set flag_bits = flag_bits | twins.bit
        from (
            select rowid as row_id, case
                when count(distinct ({", ".join(QUANTITIES)})) over same_time > 1 then flag_bit('duplicate')
                when rowid > min(rowid) over same_time then flag_bit('repeat')
            end as bit
            from readings semi join (
                select series_id, ts from readings where load_id = $1 group by all having count(*) > 1
            ) using (series_id, ts)
            where load_id = $1
            window same_time as (partition by series_id, ts)
        ) as twins
        where readings.rowid = twins.row_id and twins.bit is not null""",
        [load_id],
    )


def _extend_series(session: Session, load_id: int) -> set[int]:
    """Widen the period of each series that the load merely continues, and return those series.

    That takes no look at earlier loads, so adding a month costs the same however many there are.
    """
    alike = " and ".join(
        f"l.{name} is not distinct from stored_series.{name}"
        for name in ("lat", "lon", "height_m", "rated_kw", "step_s", "phase_s", "sampling")
    )
    rows = session.execute(
        f"""select series_id from load_series as l join stored_series using (series_id)
        where l.load_id = {load_id} and stored_series.kind = 'model' and l.step_s is not null and {alike}
            and list_has_all(stored_series.quantities, l.quantities)
            and (cardinality(l.attributes) = 0
                or list_has_all(map_entries(stored_series.attributes), map_entries(l.attributes)))"""
    ).fetchall()
    if rows:
        session.execute(
            f"""update stored_series set on_grid = stored_series.on_grid and l.on_grid,
                first_ts = least(stored_series.first_ts, l.first_ts),
                last_ts = greatest(stored_series.last_ts, l.last_ts)
            from load_series as l where l.load_id = {load_id} and l.series_id = stored_series.series_id"""
        )
    return {series_id for (series_id,) in rows}


def _start_series(session: Session, load_id: int) -> set[int]:
    """Describe the series that the load is the first to hold, and return them."""
    condition = f"l.load_id = {load_id} and l.series_id = stored_series.series_id and stored_series.sampling is null"
    rows = session.execute(f"select l.series_id from load_series as l join stored_series on {condition}").fetchall()
    if rows:
        copied = (
            "lat",
            "lon",
            "height_m",
            "rated_kw",
            "step_s",
            "phase_s",
            "on_grid",
            "sampling",
            "first_ts",
            "last_ts",
        )
        session.execute(
            f"""update stored_series set {", ".join(f"{name} = l.{name}" for name in copied)},
                quantities = list_sort(l.quantities), attributes = if(cardinality(l.attributes) > 0, l.attributes, null)
            from load_series as l where {condition}"""
        )
    return {series_id for (series_id,) in rows}


def summarise_series(session: Session, ids: list[int]) -> None:
    """Describe each of these series from the loads that hold it, and drop those that no load holds.

    Attributes add up, the newest winning. A series that came one reading a file takes its step from between the files.
    """
    if not ids:
        return
    sql = f"""update stored_series set
            lat = l.lat, lon = l.lon, height_m = l.height_m, rated_kw = l.rated_kw, peak_kw = null,
            step_s = coalesce(l.step_s, l.gap_s), sampling = l.sampling,
            phase_s = coalesce(l.phase_s, {_phase("l.first_ts", "l.gap_s", "l.sampling")}),
            on_grid = l.on_grid and (l.step_s is not null or l.gap_s is null),
            first_ts = l.first_ts, last_ts = l.last_ts, quantities = l.quantities, attributes = l.attributes
        from (
            with held as not materialized (from load_series semi join summarised using (series_id)),
            versions as (
                select series_id, attributes, max(load_id) as load_id from held
                where cardinality(attributes) > 0 group by all
            ),
            merged as (
                select series_id,
                    list_reduce(list(attributes order by load_id), lambda a, b: map_concat(a, b)) as attributes
                from versions group by series_id
            ),
            gaps as (
                select series_id, min(gap_s) as gap_s from (
                    select series_id,
                        date_diff('second', lag(first_ts) over (partition by series_id order by first_ts), first_ts)
                            as gap_s
                    from held where step_s is null
                ) where gap_s between 1 and 366 * 86400 group by series_id
            ),
            totals as (
                select series_id,
                    arg_max(lat, load_id) as lat, arg_max(lon, load_id) as lon,
                    arg_max(height_m, load_id) as height_m, arg_max(rated_kw, load_id) as rated_kw,
                    arg_max(step_s, weight) as step_s, arg_max(phase_s, weight) as phase_s,
                    arg_max(sampling, weight) as sampling,
                    bool_and(on_grid) and count(distinct (step_s, phase_s)) = 1 as on_grid,
                    min(first_ts) as first_ts, max(last_ts) as last_ts,
                    list_sort(list_distinct(flatten(list(quantities)))) as quantities
                from (select *, n_readings::hugeint * 4294967296 + load_id as weight from held) group by series_id
            )
            from totals left join merged using (series_id) left join gaps using (series_id)
        ) as l where stored_series.series_id = l.series_id;

        delete from stored_series where series_id in (from summarised except select series_id from load_series)"""
    with registered(session, summarised=pa.table({"series_id": pa.array(ids, pa.int32())})):
        session.execute(sql)
