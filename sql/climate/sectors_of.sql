-- sectors for the series of a relation that has series, series_id and step_s.
create macro sectors_of(chosen) as table
with sector_bins as ( -- noqa: ST03
    select
        s.series as part,
        direction_sector(r.direction_deg, 12) as sector,
        speed_bin(r.speed_ms) as bin,
        any_value(s.step_s) as step_s,
        count(*) as n,
        sum(r.speed_ms) as speed_sum
    from clean_readings as r
    inner join query_table(chosen) as s on r.series_id = s.series_id
    where r.speed_ms is not null and r.direction_deg is not null
    group by 1, 2, 3
)

select
    part as series,
    * exclude (part)
from sector_statistics(sector_bins)
