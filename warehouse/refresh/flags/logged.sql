-- refresh_logged: the readings of refresh_rows that a status log puts in a stop or under a limit, with their flags.

create or replace temp table refresh_logged as
with shares as materialized (
    select
        l.series_id,
        l.ts,
        coalesce(sum(l.share) filter (where l.is_down), 0) as stopped_share,
        coalesce(sum(l.share) filter (where not l.is_down), 0) as limited_share
    from status_steps as l
    semi join refresh_sensors as s on l.series_id = s.series_id and s.group_no = $group_no
    group by l.series_id, l.ts
),

-- Kept apart, or the planner may join on the series alone and pair each reading with every stop.
steps as materialized (
    select s.series_id, r.unit_id, r.position, r.load_share, window_start(r.ts, s.step_s, s.phase_s) as ts
    from refresh_rows as r
    inner join refresh_sensors as u on r.unit_id = u.unit_id
    inner join stored_series as s on u.series_id = s.series_id
    where s.series_id in (select shares.series_id from shares)
)

select
    r.unit_id,
    r.position,
    logged_bits(l.stopped_share, l.limited_share, r.load_share) as bits
from steps as r
inner join shares as l on r.series_id = l.series_id and r.ts = l.ts
where bits != 0;
