-- One row per site, pair of climate_paired, side of the pair, sector and 0.05 m/s bin. The sector is NULL unless both
-- sides have a direction, so that their roses cover the same times.
-- :n: Speeds in the bin.
with sides as (
    select
        site,
        target,
        reference,
        unnest([true, false]) as is_measured,
        unnest([target_speed_ms, reference_speed_ms]) as speed_ms,
        unnest([target_direction_deg, reference_direction_deg]) as direction_deg,
        target_direction_deg is not null and reference_direction_deg is not null as has_directions
    from climate_paired
)

select
    site,
    target,
    reference,
    is_measured,
    if(has_directions, direction_sector(direction_deg, 12), null) as sector,
    speed_bin(speed_ms) as bin,
    count(*) as n,
    avg(speed_ms) as mean_speed_ms
from sides
group by 1, 2, 3, 4, 5, 6
