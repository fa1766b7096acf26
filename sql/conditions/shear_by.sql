-- One row per site with a mast of several heights, basis, and sector, hour, month or both: the power law fitted to the
-- mean speeds of the times at which all the heights read above 3 m/s. The sector is by the leading sensor's vane.
-- :basis: boom, for the sensors of mast_shear as they read; or mast, for all of them without faults and tower shadow.
-- :shear_exponent: Slope of log speed on log height.
with booms as (
    select site, unnest(sensors) as asset, unnest(heights_m) as height_m, len(sensors) as n_sensors from mast_shear
),

speeds as (
    select b.site, 'boom' as basis, b.height_m, r.ts, r.speed_ms
    from booms as b
    inner join mast_anemometers as m on b.site = m.site and b.asset = m.asset and b.height_m = m.height_m
    inner join clean_readings as r on m.series_id = r.series_id
    where r.speed_ms > 3
    qualify count(*) over (partition by b.site, r.ts) = b.n_sensors
    union all
    select site, 'mast', height_m, make_timestamp(1000000 * unnest(ts_s)), unnest(speed_ms)
    from (select site, fit.profile_ts_s as ts_s, unnest(fit.profile, max_depth := 2) from mast_fit)
),

vanes as (
    select m.site, r.ts, r.direction_deg from clean_readings as r
    inner join mast_anemometers as m on r.series_id = m.series_id and m.is_lead
),

means as (
    select
        site,
        basis,
        height_m,
        30 * (direction_sector(vanes.direction_deg, 12) - 1) as sector_deg,
        month(ts)::integer as calendar_month,
        hour(ts)::integer as hour_utc,
        count(*) as n,
        avg(speeds.speed_ms) as speed_ms
    from speeds
    left join vanes using (site, ts)
    group by site, basis, height_m, grouping sets (sector_deg, hour_utc, calendar_month, (calendar_month, hour_utc))
)

select
    site,
    basis,
    split_name(sector_deg, calendar_month, hour_utc) as split,
    sector_deg,
    calendar_month,
    hour_utc,
    any_value(n) as n,
    regr_slope(ln(speed_ms), ln(height_m)) as shear_exponent
from means
where split is not null
group by site, basis, sector_deg, calendar_month, hour_utc
