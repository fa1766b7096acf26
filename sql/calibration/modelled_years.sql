-- One row per site, turbine or farm, model series, method and whole year of the model: the power that the scaled wind
-- gives in normal operation. Absent where the measurements are coarser than the model, as no curve fits its step.
-- :capacity_factor: Modelled mean power over the rating.
with models as (
    select
        site,
        series_id,
        step_s,
        min_coverage
    from site_series
    where kind in ('model', 'interpolated')
),

bins as (
    select
        m.site,
        m.series_id,
        m.step_s,
        year(r.ts)::integer as year,
        count(*) as n,
        avg(r.speed_ms) as speed_ms,
        any_value(m.min_coverage) as min_coverage
    from clean_readings as r
    inner join models as m on r.series_id = m.series_id
    where r.speed_ms is not null
    group by m.site, m.series_id, m.step_s, year, speed_bin(r.speed_ms)
),

-- A year short of a season would be biased, so a whole year is one with 95% of its readings.
whole as (
    select * from bins
    qualify sum(n) over (partition by site, series_id, year) * step_s >= greatest(min_coverage, 0.95) * 365 * 86400
),

scaled as (
    select
        f.* exclude (n),
        whole.year,
        whole.n,
        f.factor * whole.speed_ms as speed_ms
    from scaling_factors as f
    inner join whole on f.site = whole.site and f.reference_id = whole.series_id and f.step_s = whole.step_s
)

select
    s.site,
    s.target,
    s.reference,
    s.method,
    s.year,
    weighted_mean(c.from_kw + c.kw_per_ms * (s.speed_ms - c.from_ms), s.n) as modelled_kw,
    modelled_kw / any_value(t.rated_kw) as capacity_factor
from scaled as s
inner join window_curves as c
    on s.site = c.site and s.target_id = c.series_id and s.step_s = c.step_s and s.phase_s = c.phase_s
        and curve_bin(s.speed_ms) = c.bin
inner join series as t on s.target_id = t.series_id
group by s.site, s.target, s.reference, s.method, s.year
