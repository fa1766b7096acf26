-- One row per wind series: one place, one height. A turbine takes from the asset table what its own load did not give,
-- and a mast's sensor takes its height and position from IEA Task 43 metadata.
select
    s.series,
    s.kind,
    s.site,
    s.dataset,
    s.asset,
    s.member,
    coalesce(s.lat, a.lat, m.lat) as lat,
    coalesce(s.lon, a.lon, m.lon) as lon,
    coalesce(m.height_m, s.height_m, a.hub_height_m, if(s.kind = 'turbine', c.hub_height_m, null)) as height_m,
    s.level_hpa,
    s.step_s,
    s.sampling,
    coalesce(s.rated_kw, a.rated_kw) as rated_kw,
    s.peak_kw,
    a.turbine_model,
    a.elevation_m,
    s.first_ts,
    s.last_ts,
    s.quantities,
    s.attributes,
    s.phase_s,
    s.on_grid,
    coalesce(c.min_coverage, d.min_coverage) as min_coverage,
    s.series_id
from stored_series as s
cross join default_settings as d
left join assets as a on s.site = a.site and s.asset = a.asset and s.kind = 'turbine'
left join mast_sensors as m on s.site = m.site and lower(s.asset) = lower(m.asset) and s.kind = 'mast'
left join site_settings as c on s.site = c.site
