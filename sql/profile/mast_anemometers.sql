-- One row per anemometer or remote-sensing height of a mast. The one that leads a site is the nearest to its hub height
-- (else the highest) of those with at least 80% of the wind readings of the best, or with 90 days of them beside it,
-- unless yield_series names another.
-- :boom: The sensor's name without its numbers, which the heights of one boom share.
-- :is_lead: Whether the sensor stands for the site's mast.
with counted as (
    select
        r.series_id,
        count(*) as n,
        -- A rotor that has lost its cups still gives valid speeds.
        count(*) filter (where r.speed_ms > 1.5) as n_turning,
        min(r.ts) as first_ts,
        max(r.ts) as last_ts
    from clean_readings as r
    inner join stored_series as s on r.series_id = s.series_id
    semi join site_settings as c on s.site = c.site
    where s.kind = 'mast' and r.speed_ms is not null
    group by r.series_id
),

with_best as (
    select
        s.site,
        s.series,
        s.asset,
        s.series_id,
        s.lat,
        s.lon,
        s.height_m,
        counted.n,
        {
            'days': counted.n_turning * s.step_s / 86400, 'n': counted.n_turning, 'first_ts': counted.first_ts,
            'last_ts': counted.last_ts, 'logger': [s.lat, s.lon, s.step_s, s.phase_s]
        } as own,
        first(own) over (partition by s.site order by counted.n_turning desc, s.series) as best
    from counted
    inner join series as s on counted.series_id = s.series_id
),

judged as (
    select
        m.* exclude (own, best),
        regexp_replace(m.asset, '[0-9.]+', '', 'g') as boom,
        coalesce(c.yield_series in (m.series, m.asset), false) as is_named,
        own.n >= 0.8 * best.n or coalesce(
            own.logger is not distinct from best.logger and m.height_m > 0 and least(
                own.days, date_diff('day', greatest(own.first_ts, best.first_ts), least(own.last_ts, best.last_ts))
            ) >= least_rebuilding_days(),
            false
        ) as is_full,
        abs(m.height_m - coalesce(c.hub_height_m, 1000)) as offset_m
    from with_best as m
    inner join site_settings as c on m.site = c.site
)

select
    * exclude (is_named, is_full, offset_m),
    row_number() over (partition by site order by is_named desc, is_full desc, offset_m nulls last, n desc, series) = 1
        as is_lead
from judged
