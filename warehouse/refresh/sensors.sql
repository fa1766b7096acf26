-- Notes what the checks need to know of each sensor, and the site's wind at each time for those that look at neighbours.

create or replace temp table refresh_config as
select * from site_settings where site = $site;

create or replace temp table refresh_sensors as
with sensors as (
    select
        s.series_id,
        b.batch,
        s.step_s,
        s.height_m,
        (sum(s.height_m) over () - s.height_m) / nullif(count(s.height_m) over () - 1, 0) as others_height_m,
        s.rated_kw,
        s.peak_kw,
        c.rating_fault,
        -- Power beyond any turbine's is in the wrong unit, and the rating stands.
        s.rated_kw is not null and (c.rating_fault is distinct from 'too_low' or s.peak_kw > largest_turbine_kw())
            as rating_limits
    from series as s
    inner join refresh_batches as b on s.series_id = b.series_id
    left join (select * from rating_check where site = $site) as c on s.series_id = c.series_id
)

select
    series_id,
    batch,
    step_s,
    if(rating_limits and rating_fault is distinct from 'too_high', rated_kw, peak_kw) as full_kw,
    if(rating_limits, highest_of_rating() * rated_kw, highest_of_peak() * peak_kw) as highest_kw,
    if(rating_limits, lowest_of_rating() * rated_kw, lowest_of_peak() * peak_kw) as lowest_kw,
    -- A low sensor may truly see far less wind than those above it: allow for a shear exponent of 0.5.
    if(height_m > 0 and height_m < others_height_m, sqrt(height_m / others_height_m), 1) as exposure
from sensors;

create or replace temp table refresh_site_wind as
select
    r.ts,
    sum(r.speed_ms) as speed_sum,
    count(*) as n
from readings as r
inner join refresh_batches as b on r.series_id = b.series_id
where r.speed_ms is not null and usable(given_bits(r.flag_bits), 'speed')
group by r.ts;
