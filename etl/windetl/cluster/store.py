"""Merges the results of the shares into the warehouse, as one load of kind summary."""

from pathlib import Path

import pyarrow as pa

from windetl.database.arrow_tables import registered
from windetl.database.session import Session
from windetl.database.sqltext import literal
from windetl.durations import SHORTEST_MONTH_S
from windetl.errors import WindetlError
from windetl.loading.identity import series_ids
from windetl.loading.readings import summarise_series
from windetl.readers.model import LoadNotes, SeriesSpec, TimeSeries

# Months differ in length, so all steps from this one up are the same.


def store_results(session: Session, load_id: int, dataset: str, folder: Path, path: Path) -> int:
    """Store the shares' tables, kept as `folder`/NAME/*.parquet, and return the number of series.

    `path` is the file to name in a message. The caller holds the transaction.
    """
    series, sums, bins = (f"read_parquet({literal(_pattern(folder / name))})" for name in ("series", "sums", "bins"))
    session.execute(
        f"""create or replace temp table share_series as
        select series, any_value(asset) as asset, any_value(member) as member, min(lat) as lat, min(lon) as lon,
            any_value(height_m) as height_m, any_value(level_hpa) as level_hpa,
            max(step_s) as step_s, min(phase_s) as phase_s, max(sampling) as sampling,
            bool_and(on_grid) and count(distinct (step_s, phase_s)) = 1 as on_grid,
            min(first_ts) as first_ts, max(last_ts) as last_ts,
            arg_max(attributes, (cardinality(attributes), last_ts)) as attributes,
            count(distinct least(step_s, {SHORTEST_MONTH_S})) > 1 or count(distinct sampling) > 1 as is_mixed
        from {series} group by series order by lat desc, lon, series"""
    )
    if mixed := session.value("select min(series) from share_series where is_mixed"):
        raise WindetlError(f"the files hold {mixed} at different time steps. Give each its own --dataset.", path=path)
    rows = session.rows(
        "select series, sampling, step_s, asset, lat, lon, height_m, level_hpa, member from share_series order by rowid"
    )
    if not rows:
        raise WindetlError("holds no readings.", path=path)
    names = [row.pop("series") for row in rows]
    content = TimeSeries([SeriesSpec("model", **row) for row in rows], [], LoadNotes())
    ids = series_ids(session, path, None, dataset, content)
    sql = f"""insert into stored_atlas_sums by name
        select {load_id} as load_id, series_id, basis, merged_sums(speed_sums) as speed_sums,
            merged_sums(u_sums) as u_sums, merged_sums(v_sums) as v_sums, sum(uv_sum) as uv_sum,
            merged_sums(log_sums) as log_sums, sum(n_slots) as n_slots
        from {sums} join share_ids using (series) group by series_id, basis order by series_id, basis;

        insert into stored_atlas_bins by name
        select {load_id} as load_id, series_id, basis, bin, sum(b.n) as n,
            weighted_mean(b.mean_speed_ms, b.n) as mean_speed_ms
        from {bins} as b join share_ids using (series) group by series_id, basis, bin order by series_id, basis, bin;

        insert into load_series by name
        select {load_id} as load_id, i.series_id, lat, lon, height_m, step_s, phase_s, on_grid, sampling,
            first_ts, last_ts, coalesce(t.speed_sums[1], 0) as n_readings, []::varchar[] as quantities,
            map_concat(coalesce(attributes, map {{}}), map {{'summarised': 'true'}}) as attributes
        from share_series join share_ids as i using (series)
        left join stored_atlas_sums as t on i.series_id = t.series_id and t.load_id = {load_id} and t.basis = 'wind'"""
    with registered(session, share_ids=pa.table({"series": names, "series_id": ids})):
        session.execute(sql)
    _check_against_earlier_runs(session, load_id, path)
    summarise_series(session, ids)
    return len(ids)


def _pattern(folder: Path) -> str:
    return "".join(f"[{letter}]" if letter in "*?[" else letter for letter in str(folder)) + "/*.parquet"


def _check_against_earlier_runs(session: Session, load_id: int, path: Path) -> None:
    """Refuse a run that overlaps an earlier one, or has another step.

    Sums cannot be taken apart again, so a later run cannot win over an earlier one as a later load does.
    """
    clashes = session.rows(
        f"""select s.series, old.load_id, new.first_ts <= old.last_ts and old.first_ts <= new.last_ts as is_overlap
        from load_series as new
        join load_series as old on new.series_id = old.series_id and old.load_id != new.load_id
        join stored_series as s on new.series_id = s.series_id
        where new.load_id = ? and (
            is_overlap or new.sampling != old.sampling
            or least(new.step_s, {SHORTEST_MONTH_S}) != least(old.step_s, {SHORTEST_MONTH_S})
                and new.step_s + old.step_s > 0
        )
        order by all limit 1""",
        [load_id],
    )
    for clash in clashes:
        if not clash["is_overlap"]:
            raise WindetlError(
                f"load {clash['load_id']} holds {clash['series']} at another time step. Use another --dataset.",
                path=path,
            )
        raise WindetlError(
            f"the files overlap load {clash['load_id']} in time at {clash['series']}, and would be counted "
            f"twice. Name that load's files in --files too, or unload it.",
            path=path,
        )
