-- One row per site and component of the uncertainty of its long-term mean wind. The components are independent.
-- :rank: Order of display.
-- :component: What is uncertain.
-- :basis: What the figure was measured from, or what was assumed.
-- :sigma_pct: One standard deviation, % of the wind speed.
with terms as (
    select site, generate_subscripts(fit.wind_budget, 1)::integer as rank, unnest(fit.wind_budget) as item from yield_fit
)

select site, rank, item.component, item.sigma_pct, item.basis from terms
