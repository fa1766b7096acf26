-- spectra for the series of a relation that has series, series_id and step_s.
create macro spectra_of(chosen) as table
with transformed as (
    -- power_spectrum sorts by time itself, which is much faster than an ordered list.
    select
        s.series,
        power_spectrum(list(epoch(r.ts)), list(r.speed_ms), any_value(s.step_s)) as spectrum
    from clean_readings as r
    inner join query_table(chosen) as s on r.series_id = s.series_id
    where r.speed_ms is not null and s.step_s is not null
    group by s.series
),

listed as (
    select
        series,
        unnest(if(spectrum.reason is null, spectrum.bands, [null])) as band,
        spectrum.variance_m2_s2,
        spectrum.gap_pct,
        spectrum.seasonal_pct,
        spectrum.reason
    from transformed
)

select
    series,
    band.cycles_per_day,
    band.bandwidth_per_day,
    band.spectral_density,
    band.deseasoned_density,
    band.peak,
    * exclude (series, band)
from listed
