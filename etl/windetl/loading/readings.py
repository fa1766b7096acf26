"""Stores the readings of one file, with the flags that need nothing but the file."""

from pathlib import Path

import pyarrow as pa

from windetl.database.session import Session
from windetl.errors import WindetlError
from windetl.loading.identity import series_ids
from windetl.loading.overlaps import settle_overlaps
from windetl.readers.model import QUANTITIES, TimeSeries

_SPEC_SCHEMA = pa.schema(
    {"series_index": pa.int32(), "series_id": pa.int32(), "step_s": pa.int32(), "sampling": pa.string()}
    | dict.fromkeys(("lat", "lon", "height_m", "level_hpa", "rated_kw"), pa.float64())
    | {"attributes": pa.map_(pa.string(), pa.string())}
)
# A file with fewer readings of a series than this may be sparse by chance, so its step proves nothing.
_READINGS_TO_TRUST_STEP = 12


def store_series(
    session: Session, load_id: int, path: Path, site: str | None, dataset: str | None, content: TimeSeries
) -> int:
    """Store a file's series under `load_id`, and return how many stored values it changed."""
    ids = series_ids(session, path, site, dataset, content)
    specs = [vars(spec) | {"series_index": i, "series_id": ids[i]} for i, spec in enumerate(content.series)]
    session.connection.register("incoming_series", pa.Table.from_pylist(specs, schema=_SPEC_SCHEMA))
    for batch in content.batches:
        _append(session, load_id, batch)
    _describe(session, load_id)
    session.connection.unregister("incoming_series")
    if not session.value("select count(*) from load_series where load_id = ?", [load_id]):
        raise WindetlError(f"{path}: holds no readings.")
    _check_against_earlier_loads(session, load_id, path)
    if not content.unique_times:
        _flag_duplicates(session, load_id)
    changed = settle_overlaps(session, load_id)
    summarise_series(session, ids)
    return changed


def _append(session: Session, load_id: int, batch: pa.Table) -> None:
    values = ", ".join(f"{f'finite(i.{q}::double)' if q in batch.column_names else 'null'} as {q}" for q in QUANTITIES)
    session.connection.register("incoming", batch)
    session.execute(
        f"""insert into readings by name
        select * exclude (level_hpa), range_flags({", ".join(QUANTITIES)}, level_hpa) as flag_bits from (
            select s.series_id, i.ts, {load_id} as load_id, {values}, s.level_hpa
            from incoming as i left join incoming_series as s using (series_index)
        )"""
    )
    session.connection.unregister("incoming")


def _describe(session: Session, load_id: int) -> None:
    """Fill load_series. The phase is where a series' windows start, counted from 1970, modulo its step."""
    present = ", ".join(f"if(r.{q} > 0, '{q}', null)" for q in QUANTITIES)
    counts = ", ".join(f"sum({q}) as {q}" for q in QUANTITIES)
    session.execute(
        f"""insert into load_series by name
        with specs as (from incoming_series qualify row_number() over (partition by series_id) = 1),
        phases as (
            select r.series_id, count(*) as n, min(r.ts) as first_ts, max(r.ts) as last_ts,
                (epoch_us(r.ts) // 1000000 % s.step_s + 2 * s.step_s - if(s.sampling = 'instant', s.step_s // 2, 0))
                    % s.step_s as phase_s,
                {", ".join(f"count(r.{q}) as {q}" for q in QUANTITIES)}
            from readings as r join specs as s using (series_id) where r.load_id = {load_id} group by all
        ),
        totals as (
            select series_id, sum(n) as n_readings, min(first_ts) as first_ts, max(last_ts) as last_ts,
                arg_max(phase_s, (n, -phase_s)) as phase_s, count(*) = 1 as on_grid, {counts}
            from phases group by series_id
        )
        select {load_id} as load_id, s.* exclude (series_index, level_hpa),
            r.n_readings, r.first_ts, r.last_ts, r.phase_s, r.on_grid,
            list_filter([{present}], lambda q: q is not null) as quantities
        from totals as r join specs as s using (series_id)"""
    )


def _check_against_earlier_loads(session: Session, load_id: int, path: Path) -> None:
    """A series has one step and one kind of sampling: coverage and energy would be silently wrong with two."""
    clashes = session.rows(
        f"""select s.series, new.step_s, new.sampling,
            old.step_s as old_step_s, old.sampling as old_sampling, old.load_id
        from load_series as new
        join load_series as old on new.series_id = old.series_id and old.load_id != new.load_id
        join stored_series as s on s.series_id = new.series_id
        where new.load_id = ? and least(new.n_readings, old.n_readings) >= {_READINGS_TO_TRUST_STEP}
            and (least(new.step_s, 28 * 86400) != least(old.step_s, 28 * 86400) or new.sampling != old.sampling)
        limit 1""",
        [load_id],
    )
    for c in clashes:
        raise WindetlError(
            f"{path}: holds {c['series']} as {c['sampling']}s every {c['step_s']:,} s, but load {c['load_id']} "
            f"holds it as {c['old_sampling']}s every {c['old_step_s']:,} s. Check --stamp, or use another name."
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


def summarise_series(session: Session, ids: list[int]) -> None:
    """Describe each of these series from the loads that hold it, and drop those that no load holds."""
    session.execute(
        """update stored_series set
            lat = l.lat, lon = l.lon, height_m = l.height_m, rated_kw = l.rated_kw, peak_kw = null,
            step_s = l.step_s, phase_s = l.phase_s, on_grid = l.on_grid, sampling = l.sampling,
            first_ts = l.first_ts, last_ts = l.last_ts, quantities = l.quantities, attributes = l.attributes
        from (
            select series_id,
                arg_max(lat, load_id) as lat, arg_max(lon, load_id) as lon,
                arg_max(height_m, load_id) as height_m, arg_max(rated_kw, load_id) as rated_kw,
                arg_max(attributes, load_id) filter (where cardinality(attributes) > 0) as attributes,
                arg_max(step_s, (n_readings, load_id)) as step_s, arg_max(phase_s, (n_readings, load_id)) as phase_s,
                arg_max(sampling, (n_readings, load_id)) as sampling,
                bool_and(on_grid) and count(distinct (step_s, phase_s)) = 1 as on_grid,
                min(first_ts) as first_ts, max(last_ts) as last_ts,
                list_sort(list_distinct(flatten(list(quantities)))) as quantities
            from load_series where series_id in (select unnest($1::integer[])) group by series_id
        ) as l where stored_series.series_id = l.series_id""",
        [ids],
    )
    session.execute(
        "delete from stored_series "
        "where series_id in (select unnest(?::integer[]) except select series_id from load_series)",
        [ids],
    )
