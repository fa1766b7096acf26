-- Each whole year's maximum, brought to the hub, at the return period of its rank (Gringorten's).
select
    m.year,
    m.max_ms as raw_ms,
    at_site(s, m.max_ms) as speed_ms,
    (count(*) over () + 0.12) / (row_number() over (order by m.max_ms desc, m.year) - 0.44) as return_years
from reference_annual_maxima as m
inner join storm_scaling as s on m.series = s.series
where s.site = $site and m.is_whole
order by m.year
