-- Notes what the checks need to know of each sensor, and the site's wind at each time for those that look at neighbours.
-- Runs after: measurements

create or replace temp table refresh_sensors as
select
    s.series_id,
    b.batch,
    s.step_s,
    s.rated_kw,
    coalesce(s.rated_kw, s.peak_kw) as full_kw
from series as s
inner join refresh_batches as b on s.series_id = b.series_id;

create or replace temp table refresh_site_wind as
select
    r.ts,
    sum(r.speed_ms) as speed_sum,
    count(*) as n
from readings as r
inner join refresh_batches as b on r.series_id = b.series_id
where r.speed_ms is not null and usable(given_bits(r.flag_bits), 'speed')
group by r.ts;
