-- One row per site and model series, for the site's leading measured series: the method to use with that model, and the
-- model's rank. Models at a height come before pressure levels; then, with six months or more, they are ranked by the
-- correlation of monthly means, which decides long-term figures, and otherwise by that of the windows. The method is
-- the one with the least energy bias in normal operation, or the mean where there is no power.
-- :rank: 1 for the model to trust most.
with agreement as (
    select
        site,
        target,
        reference,
        max(r) filter (where period = 'native') as native_r,
        max(r) filter (where period = 'month' and n >= 6) as monthly_r
    from lead_correlation
    group by site, target, reference
),

best as (
    select * from lead_calibration
    qualify row_number() over (partition by site, reference order by abs(normal_bias_pct) nulls last, method != 'mean') = 1
)

select
    best.*,
    a.native_r,
    a.monthly_r,
    row_number() over (
        partition by best.site
        order by r.level_hpa is not null, a.monthly_r desc nulls last, a.native_r desc nulls last, r.rank
    )::integer as rank
from best
inner join agreement as a on best.site = a.site and best.target = a.target and best.reference = a.reference
inner join site_series as r on best.site = r.site and best.reference = r.series
