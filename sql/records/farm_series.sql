-- One row per site with turbines: what describes its farm series. The farm takes the longest step of its turbines.
select
    site || ' farm' as series,
    'farm' as kind,
    site,
    avg(lat) as lat,
    degrees(atan2(avg(sin(radians(lon))), avg(cos(radians(lon))))) as lon,
    avg(height_m) as height_m,
    if(count(rated_kw) = count(*), sum(rated_kw), null) as rated_kw,
    sum(coalesce(rated_kw, peak_kw)) as peak_kw,
    max(step_s) as step_s,
    first(phase_s order by step_s desc nulls last, series) as phase_s,
    true as on_grid,
    'mean' as sampling,
    min(first_ts) as first_ts,
    max(last_ts) as last_ts,
    list_sort(list_distinct(flatten(list(quantities)))) as quantities
from series
where kind = 'turbine'
group by site
