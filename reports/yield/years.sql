-- Each whole year of the hindcast.
select
    year(h.month) as year,
    weighted_mean(h.mean_speed_ms, day(last_day(h.month))) as mean_speed_ms,
    sum(h.gross_mwh) as gross_mwh,
    sum(h.net_mwh) as net_mwh,
    year(h.month) between s.first_year and s.last_year as in_window
from hindcast as h
inner join yield_summary as s on h.site = s.site
where h.site = $site
group by year(h.month), s.first_year, s.last_year
having count(*) = 12
order by 1
