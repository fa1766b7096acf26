-- Flags the days on which a model that was loaded for the site is dead: its speed stands still, although on most days it
-- does not. Fill values that are written as zeros do that.

create or replace temp table refresh_dead_days as
select r.series_id, r.ts::date as day, count(*) as n, min(r.speed_ms) as low_ms, max(r.speed_ms) as high_ms,
    high_ms = 0 or (n >= least_dead_model_readings() and low_ms = high_ms) as is_dead
from readings as r
inner join stored_series as s on r.series_id = s.series_id
where s.site = $site and s.kind = 'model' and r.speed_ms is not null
group by r.series_id, day
qualify is_dead and avg(is_dead::integer) over (partition by r.series_id) < 0.5;

update readings set flag_bits = flag_bits & ~flag_bit('speed_stuck')
where
    series_id in (select s.series_id from stored_series as s where s.site = $site and s.kind = 'model')
    and flag_bits & flag_bit('speed_stuck') != 0;

update readings set flag_bits = readings.flag_bits | flag_bit('speed_stuck')
from refresh_dead_days as d
where readings.series_id = d.series_id and readings.ts::date = d.day;
