-- One row per site, measured series, model series and method: the multiplier that turns the model's speed into the
-- site's, from the windows they share (at least 30).
-- :n: Windows that both series have.
-- :step_s: Length of the windows, s.
with shared as not materialized (
    select * from validation_windows
),

moments as (
    select
        site,
        target,
        reference,
        count(*) as n,
        sum(target_speed_ms * reference_speed_ms) / sum(reference_speed_ms * reference_speed_ms) as by_slope,
        avg(target_speed_ms) / avg(reference_speed_ms) as by_mean,
        median(target_speed_ms) / median(reference_speed_ms) as by_median
    from shared
    group by site, target, reference
    having count(*) >= least_shared_windows()
),

bins as (
    select
        site,
        target,
        reference,
        is_target,
        speed_bin(speed_ms) as bin,
        count(*) as n,
        avg(speed_ms) as speed_ms
    from (
        select
            site,
            target,
            reference,
            unnest([true, false]) as is_target,
            unnest([target_speed_ms, reference_speed_ms]) as speed_ms
        from shared
    )
    group by all
),

fits as (
    select
        site,
        target,
        reference,
        is_target,
        fit_gengamma_histogram(list(speed_ms order by bin), list(n order by bin)) as fit
    from bins
    group by site, target, reference, is_target
),

modes as (
    select
        site,
        target,
        reference,
        max(fit.mode_ms) filter (where is_target) / max(fit.mode_ms) filter (where not is_target) as by_mode
    from fits
    group by site, target, reference
),

factors as (
    select
        site,
        target,
        reference,
        moments.n,
        unnest(['slope', 'mean', 'median', 'mode']) as method,
        unnest([moments.by_slope, moments.by_mean, moments.by_median, modes.by_mode]) as factor
    from moments
    inner join modes using (site, target, reference)
)

select
    f.*,
    p.step_s,
    p.phase_s,
    p.target_id,
    p.reference_id
from factors as f
inner join series_pairs as p on f.site = p.site and f.target = p.target and f.reference = p.reference
where isfinite(f.factor) and f.factor > 0
