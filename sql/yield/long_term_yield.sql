-- One row per site and horizon of 1, 10 and 20 years: the mean yearly net energy that is exceeded with each probability,
-- if errors are normal. A level that would be negative is NULL. For a site that is absent, see yield_summary.
-- :sigma_pct: Total uncertainty: one standard deviation, % of P50.
-- :n_warnings: Rows of findings that bear on the yield and are warnings or stops. Read them before you use the figure.
with warnings as (
    select site, count(*) as n from site_findings_for_yield
    where severity != 'note'
    group by site
)

select
    levels.*,
    coalesce(warnings.n, 0)::integer as n_warnings
from exceedance_levels as levels
left join warnings on levels.site = warnings.site
order by levels.site, levels.horizon_years
