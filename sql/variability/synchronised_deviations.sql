-- One row per site, measured series, model series, length of 1 to 3 years and run of that many consecutive years: how
-- far each side is from its own mean, over synchronised months only. A year needs min_coverage of its months.
-- :window_years: Length of the moving mean, years.
-- :year: The last year of the run.
-- :target_dev_pct: Deviation of the measurements from their mean over all such years, %.
-- :reference_dev_pct: The same for the model, %.
with years as (
    select
        site,
        target,
        reference,
        year(month)::integer as year,
        weighted_mean(target_speed_ms, day(last_day(month))) as target_ms,
        weighted_mean(reference_speed_ms, day(last_day(month))) as reference_ms
    from synchronised_months
    group by 1, 2, 3, 4
    having count(*) >= 12 * any_value(min_coverage) - 1e-9
),

deviations as (
    select
        *,
        count(*) over pair as n_years,
        finite(100 * (target_ms / avg(target_ms) over pair - 1)) as target_pct,
        finite(100 * (reference_ms / avg(reference_ms) over pair - 1)) as reference_pct
    from years
    window pair as (partition by site, target, reference)
)

select
    d.site,
    d.target,
    d.reference,
    lengths.n_before + 1 as window_years,
    d.year,
    avg(d.target_pct) over run as target_dev_pct,
    avg(d.reference_pct) over run as reference_dev_pct
from deviations as d
inner join (values (0), (1), (2)) as lengths (n_before) on d.n_years > lengths.n_before + 1
where d.target_pct is not null and d.reference_pct is not null
window run as (
    partition by d.site, d.target, d.reference, n_before
    order by d.year range between n_before preceding and current row
)
qualify count(*) over run = n_before + 1
