-- The rows of turbine_periods at a site with a farm, each with what it weighs against that farm.
-- :state: As in turbine_periods.
-- :size_pct: Its full power against that of the farm, %.
-- :farm_from: Start of the farm's record, UTC.
-- :farm_to: End of the farm's record, UTC.
-- :is_settled: Whether the asset table says when it entered service.
-- :has_end: Whether the asset table says when it leaves service.
-- :is_stand_in: Whether it is used for a while in place of another id of its turbine.
-- :is_listed: Whether the asset table has it.
select
    p.*,
    t.logged_from,
    100 * coalesce(p.rated_kw, s.peak_kw) / (1000 * f.capacity_mw) as size_pct,
    min(t.logged_from) over (partition by p.site) as farm_from,
    max(p.last_ts) filter (where p.state != 'total') over (partition by p.site) as farm_to,
    a.commissioned is not null as is_settled,
    a.retired is not null as has_end,
    a.asset is not null as is_listed,
    coalesce(m.is_stand_in, false) as is_stand_in,
    t.series_id,
    t.turbine_id
from turbine_periods as p
inner join series as s on p.series = s.series
inner join windetl_store.turbine_service as t on s.series_id = t.series_id
inner join farm_sizes as f on p.site = f.site
left join farm_members as m on t.series_id = m.series_id
left join assets as a on p.site = a.site and p.turbine = a.asset
