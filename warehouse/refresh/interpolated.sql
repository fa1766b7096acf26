-- Stores the series interpolated to the site, as the views interpolation_weights and interpolated_records define them.

delete from readings
where series_id in (select s.series_id from stored_series as s where s.site = $site and s.kind = 'interpolated');

delete from stored_series where site = $site and kind = 'interpolated';

insert into stored_series by name
select
    w.series,
    'interpolated' as kind,
    w.site,
    n.dataset,
    n.member,
    any_value(sites.lat) as lat,
    any_value(sites.lon) as lon,
    n.height_m,
    n.level_hpa,
    max(n.step_s) as step_s,
    max(n.phase_s) as phase_s,
    bool_and(n.on_grid) as on_grid,
    max(n.sampling) as sampling,
    max(n.first_ts) as first_ts,
    min(n.last_ts) as last_ts,
    list_sort(list_distinct(flatten(list(n.quantities)))) as quantities
from interpolation_weights as w
inner join stored_series as n on w.node_id = n.series_id
inner join sites on w.site = sites.site
where w.site = $site
group by all
having max(n.first_ts) <= min(n.last_ts);

insert into readings by name
select
    s.series_id,
    i.* exclude (site, series)
from interpolated_records as i
inner join stored_series as s on i.series = s.series
where i.site = $site
order by s.series_id, i.ts;
