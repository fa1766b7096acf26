-- One row per site and anemometer with a twin: where boom_ratios shows it in the tower's shadow.
-- :sensor: The anemometer.
-- :twin: The anemometer at its height that it is compared with.
-- :sectors: The centres of the first and last sector of each shadow; NULL for none.
-- :deficit_pct: How far it falls behind its twin in its worst sector, %.
-- :time_pct: Share of the pair's readings that are in those sectors, %.
with sides as (
    select site, height_m, sensor, twin, direction_deg, n, 1 / ratio as ratio, shaded = sensor as is_shaded from boom_ratios
    union all
    select site, height_m, twin, sensor, direction_deg, n, ratio, shaded = twin from boom_ratios
),

pairs as (
    select
        site,
        height_m,
        sensor,
        twin,
        list(direction_deg::integer order by direction_deg) filter (where is_shaded) as shaded,
        list_filter(shaded, lambda d: (d + 355) % 360 not in shaded) as starts,
        list_filter(shaded, lambda d: (d + 5) % 360 not in shaded) as stops,
        100 * (1 - min(ratio)) as deficit_pct,
        100 * coalesce(sum(n) filter (where is_shaded), 0) / sum(n) as time_pct
    from sides
    group by site, height_m, sensor, twin
)

select
    site,
    height_m,
    sensor,
    twin,
    -- A shadow that spans north ends at the first stop.
    in_prose(list_transform(starts, lambda d: concat(
        d, '°', ' to ' || nullif(coalesce(list_filter(stops, lambda stop: stop >= d)[1], stops[1]), d) || '°'
    ))) as sectors,
    deficit_pct,
    time_pct
from pairs
