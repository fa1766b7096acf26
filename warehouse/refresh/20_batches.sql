-- Splits the site's sensors into batches of about two million readings, so that flagging a fleet takes bounded memory,
-- and notes the site's wind at each time for the checks that look at neighbours.
-- Runs after: measurements

create or replace temp table refresh_batches as
select
    s.series_id,
    s.kind,
    s.step_s,
    s.rated_kw,
    coalesce(s.rated_kw, s.peak_kw) as full_kw,
    (sum(date_diff('second', s.first_ts, s.last_ts) // coalesce(s.step_s, 600)) over (order by s.series_id) // 2e6)::integer
        as batch
from series as s
where s.site = $site and s.kind in ('turbine', 'mast');

create or replace temp table refresh_site_wind as
select
    r.ts,
    sum(r.speed_ms) as speed_sum,
    count(*) as n
from readings as r
inner join refresh_batches as b on r.series_id = b.series_id
where r.speed_ms is not null and usable(r.flag_bits & 255, 'speed')
group by r.ts;
