-- One row per site whose mast has two heights or more: the power law fitted to the mean speeds of the times at which all
-- read above 3 m/s. It uses up to four heights nearest the leading sensor, on its boom if that has several.
-- :series: The leading sensor.
-- :n: Times at which all the sensors read above 3 m/s.
-- :sensors: The sensors used, from the lowest.
-- :heights_m: Their heights, m.
-- :mean_speeds_ms: Their mean speeds at those times, m/s.
-- :shear_exponent: Slope of log speed on log height.
with with_lead as (
    select
        *,
        any_value({ 'series': series, 'boom': boom, 'height_m': height_m, 'n': n, 'place': [lat, lon] })
        filter (where is_lead) over (partition by site) as head
    from mast_anemometers
    where height_m > 0
),

neighbours as (
    select
        *,
        boom = head.boom as on_boom
    from with_lead
    where n >= head.n / 2 and [lat, lon] is not distinct from head.place
),

one_a_height as (
    select * from neighbours
    qualify
        (on_boom or count(distinct height_m) filter (where on_boom) over (partition by site) < 2)
        and row_number() over (partition by site, height_m order by is_lead desc, on_boom desc, n desc, series) = 1
),

nearest as (
    select * from one_a_height
    qualify row_number() over (partition by site order by abs(ln(height_m / head.height_m)), height_m desc) <= 4
),

chosen as not materialized (
    select
        site,
        series_id,
        row_number() over (partition by site order by height_m) as place,
        {
            'series': head.series,
            'sensors': list(asset order by height_m) over (partition by site),
            'heights_m': list(height_m order by height_m) over (partition by site)
        } as mast
    from nearest
),

times as (
    select
        c.site,
        count(*) as n_sensors,
        [
            max(r.speed_ms) filter (where c.place = 1), max(r.speed_ms) filter (where c.place = 2),
            max(r.speed_ms) filter (where c.place = 3), max(r.speed_ms) filter (where c.place = 4)
        ] as speeds
    from clean_readings as r
    inner join chosen as c on r.series_id = c.series_id
    where r.speed_ms > 3
    group by c.site, r.ts
),

means as (
    select
        times.site,
        any_value(c.mast) as mast,
        count(*) as n,
        [avg(times.speeds[1]), avg(times.speeds[2]), avg(times.speeds[3]), avg(times.speeds[4])] as speeds
    from times
    inner join chosen as c on times.site = c.site and c.place = 1
    where times.n_sensors = len(c.mast.sensors) and times.n_sensors > 1
    group by times.site
),

profile as (
    select
        site,
        mast,
        n,
        unnest(mast.heights_m) as height_m,
        unnest(list_slice(speeds, 1, len(mast.sensors))) as speed_ms
    from means
)

select
    site,
    any_value(mast.series) as series,
    any_value(n) as n,
    any_value(mast.sensors) as sensors,
    any_value(mast.heights_m) as heights_m,
    list(speed_ms order by height_m) as mean_speeds_ms,
    regr_slope(ln(speed_ms), ln(height_m)) as shear_exponent
from profile
group by site
