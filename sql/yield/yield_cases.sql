-- One row per site with a yield and basis: its P50 as assessed, and as it would be on other assumptions. A farm has
-- gaps_as_stops and uncurtailed; since_change is there only where its output, or a turbine's, has changed for good.
-- :basis: assessed; gaps_as_stops, if all missing data were downtime; since_change; or uncurtailed, if no limit applied.
-- :effect_pct: Its P50 against the assessed one, %.
select c.* from yield_alternatives as c
semi join long_term_yield as y on c.site = y.site
order by c.site, c.basis
