-- The power spectrum of each compared series over its whole record, and the variance in the bands of its cycles.
with compared as (
    select * from climate_series where site = $site
)

select
    c.label,
    c.is_measured,
    s.* exclude (series),
    row_number() over (partition by s.series order by s.cycles_per_day) = 1 as is_first,
    100 * sum(s.spectral_density * s.bandwidth_per_day) filter (where s.peak = 'daily') over own / s.variance_m2_s2
        as daily_pct,
    100 * sum(s.spectral_density * s.bandwidth_per_day) filter (where s.cycles_per_day > 2) over own / s.variance_m2_s2
        as fast_pct
from spectra_of(compared) as s
inner join compared as c on s.series = c.series
window own as (partition by s.series)
order by c.is_measured desc, c.rank, s.cycles_per_day
