-- One row per id whose readings make up a farm, with the period in which they do.
-- :first_ts: First time that counts, UTC.
-- :stop_ts: First time that no longer counts, UTC.
-- :is_stand_in: Whether its period lies inside that of another id of the turbine, which does not count meanwhile.
-- :is_current: Whether the turbine is in service under this id.
select
    t.site,
    t.series_id,
    t.turbine_id,
    t.series_id = t.turbine_id as is_current,
    t.first_ts,
    coalesce(t.first_ts::date >= successor.first_ts::date, false) as is_stand_in,
    if(is_stand_in, t.last_ts + interval 1 second, coalesce(successor.first_ts, 'infinity')) as stop_ts,
    t.last_ts,
    t.logged_from,
    t.rated_kw,
    t.farm_share,
    t.omits_idle,
    s.asset,
    s.peak_kw,
    s.step_s
from windetl_store.turbine_service as t
inner join series as s on t.series_id = s.series_id
left join windetl_store.turbine_service as successor on t.successor_id = successor.series_id
where t.turbine_id is not null
