-- One row per site with vanes at two heights of its mast, and sector, hour or month: how the wind turns from the lowest
-- vane to the highest, above 3 m/s. Any misalignment of the vanes is part of it. The sector is by the highest.
-- :low_m: Height of the lowest vane, m.
-- :high_m: Height of the highest vane, m.
-- :veer_deg: Mean turn, degrees; positive is clockwise with height.
with vanes as (
    select
        m.site,
        m.series_id,
        coalesce(try_cast(s.attributes['vane_height_m'] as double), m.height_m) as vane_m,
        m.n
    from mast_anemometers as m
    inner join stored_series as s on m.series_id = s.series_id
    inner join mast_anemometers as head
        on m.site = head.site and head.is_lead and [m.lat, m.lon] is not distinct from [head.lat, head.lon]
    where list_contains(s.quantities, 'direction_deg') and m.n >= head.n / 2
),

ends as (
    select
        site,
        min(vane_m) as low_m,
        max(vane_m) as high_m,
        first(series_id order by vane_m, n desc, series_id) as low_id,
        first(series_id order by vane_m desc, n desc, series_id) as high_id
    from vanes
    where vane_m is not null
    group by site
    having high_m > low_m
),

turns as (
    select
        ends.site,
        ends.low_m,
        ends.high_m,
        30 * (direction_sector(high.direction_deg, 12) - 1) as sector_deg,
        month(high.ts)::integer as calendar_month,
        hour(high.ts)::integer as hour_utc,
        (high.direction_deg - low.direction_deg + 540) % 360 - 180 as turn_deg
    from ends
    inner join clean_readings as high on ends.high_id = high.series_id
    inner join clean_readings as low on ends.low_id = low.series_id and high.ts = low.ts
    where high.speed_ms > 3 and low.speed_ms > 3 and turn_deg is not null
)

select
    site,
    split_name(sector_deg, calendar_month, hour_utc) as split,
    sector_deg,
    calendar_month,
    hour_utc,
    low_m,
    high_m,
    count(*) as n,
    avg(turn_deg) as veer_deg
from turns
group by site, low_m, high_m, grouping sets (sector_deg, hour_utc, calendar_month)
