-- The dataset's nodes, period and mean wind in a few figures.
select
    count(*) as n_nodes,
    any_value(n.height_m) as height_m,
    any_value(n.level_hpa) as level_hpa,
    max(n.step_s) as step_s,
    min(n.first_ts) as first_ts,
    max(n.last_ts) as last_ts,
    (date_diff('second', min(n.first_ts), max(n.last_ts)) + coalesce(max(n.step_s), 0)) / 86400 as record_days,
    count(*) filter (where n.land_fraction >= 0.5) as n_land,
    count(*) filter (where n.land_fraction < 0.5) as n_water,
    avg(m.mean_speed_ms) as mean_speed_ms,
    min(m.mean_speed_ms) as lowest_ms,
    max(m.mean_speed_ms) as highest_ms,
    avg(m.mean_speed_ms) filter (where n.land_fraction >= 0.5) as land_ms,
    avg(m.mean_speed_ms) filter (where n.land_fraction < 0.5) as water_ms,
    (select count(*) from pressure_nodes as p where p.dataset = $dataset) as n_pressure_nodes
from spatial_nodes_with($site) as n
left join series_summary as m on n.series = m.series
where n.dataset = $dataset
