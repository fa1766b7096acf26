-- The twelve sectors of each compared series, over its whole record.
with compared as (
    select * from climate_series where site = $site
)

select
    c.label,
    c.is_measured,
    s.* exclude (series)
from sectors_of(compared) as s
inner join compared as c on s.series = c.series
order by c.is_measured desc, c.rank, s.sector
