-- How well each model follows each measured series, on the months that both have. Pairs of other series than the
-- leading ones are left out.
with years as (
    select
        target,
        reference,
        count(*) as n_years,
        count(*) filter (where sign(target_dev_pct) = sign(reference_dev_pct)) as n_same_side,
        max(abs(target_dev_pct - reference_dev_pct)) as max_difference_pct
    from synchronised_deviations
    where site = $site and window_years = 1
    group by target, reference
)

select
    t.label as target,
    r.label as reference,
    t.is_lead and r.is_lead as is_lead,
    coalesce(c.target = b.target and c.reference = b.reference, false) as is_basis,
    c.n_months,
    c.monthly_r,
    c.anomaly_r,
    years.* exclude (target, reference)
from synchronised_correlation as c
inner join campaign_basis as b on c.site = b.site
inner join variability_series as t on c.site = t.site and c.target = t.series
inner join variability_series as r on c.site = r.site and c.reference = r.series
left join years on c.target = years.target and c.reference = years.reference
where c.site = $site and (t.is_lead or r.is_lead)
order by t.rank, r.rank
