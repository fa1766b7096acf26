-- The site's other series over their whole records.
select
    if(s.kind = 'standard', replace(s.label, 'standard/', 'standard wind of '), s.label) as label,
    s.kind,
    s.height_m,
    s.step_s,
    s.first_ts,
    s.last_ts,
    m.mean_speed_ms,
    m.sd_speed_ms,
    w.scale_ms,
    w.shape
from site_series as s
inner join series_summary as m on s.series = m.series
left join weibull_fit as w on s.series = w.series
where s.site = $site and (s.kind = 'standard' or not s.is_spare)
    and s.series not in (select c.series from climate_series as c where c.site = $site)
order by s.kind = 'standard', s.is_measured desc, s.kind, s.dataset, s.height_m desc, s.label
