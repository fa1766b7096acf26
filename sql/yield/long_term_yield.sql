-- One row per site and horizon of 1, 10 and 20 years: the mean yearly net energy that is exceeded with each probability,
-- if errors are normal. A level that would be negative is NULL.
-- A site is absent where yield_summary has a reason, or where a finding with the severity stop withholds it.
-- :sigma_pct: Total uncertainty: one standard deviation, % of P50.
-- :n_turbines: Turbines that the energy is for: those in service, or for a mast those planned.
-- :n_warnings: Rows of findings that bear on the yield and are warnings. Read them before you use the figure.
with doubts as (
    select site, count(*) as n, bool_or(severity = 'stop') as is_withheld from site_findings_for_yield
    where severity != 'note'
    group by site
)

select
    levels.*,
    coalesce(doubts.n, 0)::integer as n_warnings
from exceedance_levels as levels
left join doubts on levels.site = doubts.site
where doubts.is_withheld is not true
order by levels.site, levels.horizon_years
