-- Stores the standard winds from sea-level pressure, as site_pressure_stencils and site_geostrophic_wind define them.

insert into stored_series by name
select
    t.series,
    'standard' as kind,
    t.site,
    t.dataset,
    t.member,
    t.lat,
    t.lon,
    10 as height_m,
    max(s.step_s) as step_s,
    max(s.phase_s) as phase_s,
    bool_and(s.on_grid) as on_grid,
    max(s.sampling) as sampling,
    max(s.first_ts) as first_ts,
    min(s.last_ts) as last_ts,
    ['direction_deg', 'speed_ms'] as quantities,
    map(
        ['method', 'span_km', 'terrain_m'], ['pressure', printf('%.0f', max(t.span_km)), printf('%.0f', max(t.terrain_m))]
    ) as attributes
from site_pressure_stencils as t
inner join stored_series as s on t.node_id = s.series_id
group by t.series, t.site, t.dataset, t.member, t.lat, t.lon
having max(s.first_ts) <= min(s.last_ts);

insert into readings (series_id, ts, speed_ms, direction_deg)
select s.series_id, w.ts, w.standard_ms, w.standard_direction_deg
from site_geostrophic_wind as w
inner join stored_series as s on w.series = s.series and s.kind = 'standard' and s.site = $site
order by s.series_id, w.ts;
