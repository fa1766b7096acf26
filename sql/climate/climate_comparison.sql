-- One row per site, measured series and model of climate_series: their wind climates over the times that they share, and
-- the model's rank for that measured series.
-- :n: Times that both series have.
-- :step_s: Time between them, s.
-- :rank: Rank of the model by climate_error_pct, from 1. Models that cannot be scored come last.
-- :n_years: Complete years that both series have.
-- :n_months: Complete months that both series have.
with compared_series as (
    select * from climate_series
),

histograms as (
    select * from overlap_histogram
),

moments as (
    select
        site,
        target,
        reference,
        any_value(is_sampled) as is_sampled,
        count(*) as n,
        avg(target_speed_ms) as target_mean_ms,
        avg(reference_speed_ms) as reference_mean_ms,
        stddev_samp(target_speed_ms) as target_sd_ms,
        stddev_samp(reference_speed_ms) as reference_sd_ms,
        finite(corr(target_speed_ms, reference_speed_ms)) as r,
        (mean_direction(reference_direction_deg - target_direction_deg, target_speed_ms) + 180) % 360 - 180 as veer_deg
    from climate_paired
    group by site, target, reference
    having count(*) >= least_shared_windows()
),

fits as (
    select
        site,
        target,
        reference,
        is_measured,
        fit_weibull_histogram(list(mean_speed_ms order by bin, sector), list(n order by bin, sector)) as fit
    from histograms
    group by site, target, reference, is_measured
),

sector_gaps as (
    select site, target, reference, sum(if(is_measured, n, -n)) as gap, sum(n) as n from histograms
    where sector is not null
    group by site, target, reference, sector
),

roses as (
    select site, target, reference, 100 * sum(abs(gap)) / sum(n) as rose_mismatch_pct from sector_gaps
    group by site, target, reference
),

periods as (
    select c.site, c.series, c.is_measured, p.period, p.period_start, p.mean_speed_ms
    from complete_periods as p
    inner join compared_series as c on p.site = c.site and p.series_id = c.series_id
    where p.period != 'day'
),

calendar as (
    select
        t.site,
        t.series as target,
        r.series as reference,
        count(*) filter (where t.period = 'month') as n_months,
        count(*) filter (where t.period = 'year') as n_years,
        avg(t.mean_speed_ms) filter (where t.period = 'month') as target_mean_ms,
        avg(r.mean_speed_ms) filter (where t.period = 'month') as reference_mean_ms,
        finite(corr(t.mean_speed_ms, r.mean_speed_ms) filter (where t.period = 'month')) as monthly_r,
        finite(corr(t.mean_speed_ms, r.mean_speed_ms) filter (where t.period = 'year')) as annual_r,
        avg(r.mean_speed_ms - t.mean_speed_ms) filter (where t.period = 'year') as annual_bias_ms
    from periods as t
    inner join periods as r on t.site = r.site and t.period = r.period and t.period_start = r.period_start
    where t.is_measured and not r.is_measured
    group by t.site, t.series, r.series
),

-- Monthly values have no windows, so their overlap is the calendar's.
compared as (
    select
        p.site,
        p.target,
        p.reference,
        s.is_standard,
        coalesce(m.is_sampled, false) as is_sampled,
        p.step_s,
        coalesce(m.n, c.n_months) as n,
        coalesce(m.target_mean_ms, c.target_mean_ms) as target_mean_ms,
        coalesce(m.reference_mean_ms, c.reference_mean_ms) as reference_mean_ms,
        m.target_sd_ms,
        m.reference_sd_ms,
        if(m.n is null, null, t.fit.scale_ms) as target_scale_ms,
        if(m.n is null, null, r.fit.scale_ms) as reference_scale_ms,
        if(m.n is null, null, t.fit.shape) as target_shape,
        if(m.n is null, null, r.fit.shape) as reference_shape,
        if(m.n is null, null, roses.rose_mismatch_pct) as rose_mismatch_pct,
        m.veer_deg,
        m.r,
        coalesce(c.n_months, 0) as n_months,
        if(c.n_months >= 3, c.monthly_r, null) as monthly_r,
        coalesce(c.n_years, 0) as n_years,
        c.annual_bias_ms,
        if(c.n_years >= 3, c.annual_r, null) as annual_r
    from series_pairs as p
    inner join compared_series as s on p.site = s.site and p.target = s.series
    left join moments as m on p.site = m.site and p.target = m.target and p.reference = m.reference
    left join calendar as c on p.site = c.site and p.target = c.target and p.reference = c.reference
    left join fits as t on p.site = t.site and p.target = t.target and p.reference = t.reference and t.is_measured
    left join fits as r on p.site = r.site and p.target = r.target and p.reference = r.reference and not r.is_measured
    left join roses on p.site = roses.site and p.target = roses.target and p.reference = roses.reference
    where m.n is not null or (p.step_s >= shortest_month_s() and c.n_months > 0)
),

scored as (
    select
        *,
        100 * (reference_mean_ms / nullif(target_mean_ms, 0) - 1) as mean_error_pct,
        100 * (reference_shape / target_shape - 1) as shape_error_pct,
        -- The rose counts only where every model that can be scored has one, so that the scores are alike.
        bool_and(rose_mismatch_pct is not null or reference_shape is null) over (partition by site, target) as has_roses,
        (abs(shape_error_pct) + if(is_standard, abs(mean_error_pct), 0) + if(has_roses, rose_mismatch_pct, 0))
        / (1 + is_standard::integer + has_roses::integer) as climate_error_pct
    from compared
)

select
    * exclude (has_roses),
    row_number() over (
        partition by site, target order by climate_error_pct nulls last, monthly_r desc nulls last, reference
    )::integer as rank
from scored
