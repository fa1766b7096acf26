-- One row per anemometer or remote-sensing height of a mast. The one that leads a site is the nearest to its hub height
-- (else the highest) of those with at least 80% of the valid speeds of the best, unless yield_series names another.
-- :boom: The sensor's name without its numbers, which the heights of one boom share.
-- :is_lead: Whether the sensor stands for the site's mast.
with counted as (
    select
        s.site,
        s.series,
        s.asset,
        s.series_id,
        s.lat,
        s.lon,
        s.height_m,
        count(*) as n
    from clean_readings as r
    inner join stored_series as s on r.series_id = s.series_id
    semi join site_settings as c on s.site = c.site
    where s.kind = 'mast' and r.speed_ms is not null
    group by all
),

judged as (
    select
        counted.*,
        regexp_replace(counted.asset, '[0-9.]+', '', 'g') as boom,
        coalesce(c.yield_series in (counted.series, counted.asset), false) as is_named,
        counted.n >= 0.8 * max(counted.n) over (partition by counted.site) as is_full,
        abs(counted.height_m - coalesce(c.hub_height_m, 1000)) as offset_m
    from counted
    inner join site_settings as c on counted.site = c.site
)

select
    * exclude (is_named, is_full, offset_m),
    row_number() over (partition by site order by is_named desc, is_full desc, offset_m nulls last, n desc, series) = 1
        as is_lead
from judged
