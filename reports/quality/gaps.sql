-- The longest periods without a valid speed. Sensors whose gaps start and end in the same hours share a row.
select
    min(g.start_ts) as start_ts,
    max(g.stop_ts) as stop_ts,
    max(g.duration_h) as duration_h,
    case
        when count(*) > 1 and count(*) = (select count(*) from series where site = $site and kind in ('turbine', 'mast'))
            then 'every sensor'
        when count(*) > 4 then concat(array_to_string(list(s.label order by s.label)[:3], ', '), ' and ', count(*) - 3, ' more')
        else string_agg(s.label, ', ' order by s.label)
    end as sensors
from speed_gaps as g
inner join site_series as s on g.site = s.site and g.series = s.series
where g.site = $site
group by date_trunc('hour', g.start_ts), date_trunc('hour', g.stop_ts)
order by 3 desc, 1
limit 12
