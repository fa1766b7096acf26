-- One row per site, horizon and component of the uncertainty of its mean yearly energy. The components are independent.
-- :rank: Order of display.
-- :component: What is uncertain.
-- :basis: What the figure was measured from, or what was assumed.
-- :sigma_pct: One standard deviation, % of P50.
with terms as (
    select
        site,
        fit.gross_mwh * net_share as p50_mwh,
        generate_subscripts(fit.energy_budget, 1)::integer as rank,
        unnest(fit.energy_budget) as item
    from yield_fit
),

by_horizon as (
    select
        *,
        unnest(if(item.horizon_years is null, [1, 10, 20], [item.horizon_years])) as horizon_years
    from terms
)

select
    site,
    horizon_years,
    rank,
    item.component,
    item.sigma_pct,
    item.basis,
    p50_mwh
from by_horizon
