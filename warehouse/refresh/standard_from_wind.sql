-- Stores the standard winds of the winds at a height, as the views standard_sources and standard_records define them.

insert into stored_series by name
select
    t.series,
    'standard' as kind,
    t.site,
    s.dataset,
    s.asset,
    s.member,
    t.lat,
    t.lon,
    10 as height_m,
    s.step_s,
    s.phase_s,
    s.on_grid,
    s.sampling,
    s.first_ts,
    s.last_ts,
    list_sort(list_intersect(s.quantities, ['direction_deg', 'speed_ms'])) as quantities,
    map(['method', 'source'], [t.standard_method, t.source_series]) as attributes
from standard_sources as t
inner join stored_series as s on t.source_id = s.series_id
order by t.series;

insert into readings (series_id, ts, speed_ms, direction_deg)
select s.series_id, w.ts, w.speed_ms, w.direction_deg
from standard_records as w
inner join stored_series as s on w.series = s.series and s.kind = 'standard' and s.site = $site
order by s.series_id, w.ts;
