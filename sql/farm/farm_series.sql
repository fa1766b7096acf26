-- One row per site with turbines in service: what describes its farm series. The farm takes the longest step of its turbines.
select
    m.site || ' farm' as series,
    'farm' as kind,
    m.site,
    avg(s.lat) as lat,
    degrees(atan2(avg(sin(radians(s.lon))), avg(cos(radians(s.lon))))) as lon,
    avg(s.height_m) as height_m,
    if(bool_and(m.rated_kw is not null), sum(m.rated_kw) filter (where m.is_current), null) as rated_kw,
    sum(coalesce(m.rated_kw, m.peak_kw)) filter (where m.is_current) as peak_kw,
    max(s.step_s) as step_s,
    first(s.phase_s order by s.step_s desc nulls last, s.series) as phase_s,
    true as on_grid,
    'mean' as sampling,
    min(if(m.first_ts > m.logged_from, m.first_ts, s.first_ts)) as first_ts,
    max(s.last_ts) as last_ts,
    list_sort(list_intersect(
        list_distinct(flatten(list(s.quantities))), ['speed_ms', 'direction_deg', 'power_kw', 'temperature_c', 'pressure_hpa']
    )) as quantities
from farm_members as m
inner join series as s on m.series_id = s.series_id
group by m.site
