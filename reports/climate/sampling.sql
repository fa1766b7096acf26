-- The wind climate of each compared series when it is sampled less often.
with compared as (
    select * from climate_series where site = $site
)

select
    c.label,
    c.is_measured,
    s.interval_s / 3600 as interval_h,
    s.* exclude (series)
from sampling_effect_of(compared) as s
inner join compared as c on s.series = c.series
qualify count(*) over (partition by s.series) > 1
order by c.is_measured desc, c.rank, s.interval_s
