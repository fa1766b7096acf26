-- The longest periods without a valid speed. Sensors whose gaps start and end in the same hours share a row.
select
    min(g.start_ts) as start_ts,
    max(g.stop_ts) as stop_ts,
    max(g.duration_h) as duration_h,
    count(*) as n_sensors,
    array_to_string(list(s.label order by s.label)[:4], ', ') || if(count(*) > 4, ' and ' || (count(*) - 4) || ' more', '')
        as sensors
from speed_gaps as g
inner join site_series as s on g.site = s.site and g.series = s.series
where g.site = $site
group by date_trunc('hour', g.start_ts), date_trunc('hour', g.stop_ts)
order by 3 desc, 1
limit 12
