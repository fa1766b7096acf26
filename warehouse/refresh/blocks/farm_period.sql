-- The period for which the farm's series is made anew: the blocks that were due, or all if its turbines or shares have changed.
-- Zeros that a file leaves out are put back across the ends of blocks, so such a farm is always made whole.

update refresh_blocks set farm_hash = (
    select hash(
        sum(hash(
            m.series_id, m.turbine_id, m.first_ts, m.stop_ts, m.is_stand_in, m.logged_from, m.farm_share, m.step_s, f.step_s,
            f.phase_s
        )),
        (select count(*) from hand_edits)
    )
    from farm_members as m
    inner join farm_series as f on m.site = f.site
    where m.site = $site
    having not bool_or(m.omits_idle)
);

create or replace temp table refresh_farm_period as
select
    coalesce(
        min(if(b.block > 0 and f.step_s < shortest_month_s(), window_start(b.from_ts, f.step_s, f.phase_s), b.from_ts)),
        'infinity'
    ) as from_ts,
    coalesce(max(b.to_ts), '-infinity') as to_ts,
    coalesce(max(f.step_s), 0) as step_s
from refresh_blocks as b
left join (select * from farm_series where site = $site) as f on true
where
    b.is_due or (b.farm_hash = b.old_farm_hash) is not true
    or not exists (from stored_series where site = $site and kind = 'farm');

set variable refresh_farm_from = (select from_ts from refresh_farm_period);
set variable refresh_farm_to = (select to_ts from refresh_farm_period);
set variable refresh_farm_end = (select to_ts + to_seconds(step_s) from refresh_farm_period);
