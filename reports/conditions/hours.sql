-- The mean wind of the 12 by 24 table, with a column for each month.
select
    d.hour_utc,
    any_value(d.mean_speed_ms) filter (where d.calendar_month = 1) as jan_ms,
    any_value(d.mean_speed_ms) filter (where d.calendar_month = 2) as feb_ms,
    any_value(d.mean_speed_ms) filter (where d.calendar_month = 3) as mar_ms,
    any_value(d.mean_speed_ms) filter (where d.calendar_month = 4) as apr_ms,
    any_value(d.mean_speed_ms) filter (where d.calendar_month = 5) as may_ms,
    any_value(d.mean_speed_ms) filter (where d.calendar_month = 6) as jun_ms,
    any_value(d.mean_speed_ms) filter (where d.calendar_month = 7) as jul_ms,
    any_value(d.mean_speed_ms) filter (where d.calendar_month = 8) as aug_ms,
    any_value(d.mean_speed_ms) filter (where d.calendar_month = 9) as sep_ms,
    any_value(d.mean_speed_ms) filter (where d.calendar_month = 10) as oct_ms,
    any_value(d.mean_speed_ms) filter (where d.calendar_month = 11) as nov_ms,
    any_value(d.mean_speed_ms) filter (where d.calendar_month = 12) as dec_ms
from diurnal_wind as d
semi join conditions_sources as s on d.series = s.series and s.site = $site
group by d.hour_utc
order by d.hour_utc
