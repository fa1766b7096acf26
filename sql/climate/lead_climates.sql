-- The rows of climate_comparison of each site's leading measured series.
-- :veer_deg: How far the model is turned clockwise from it, degrees.
-- :target: Label of that series.
select c.site, t.label as target, c.rank, c.n * c.step_s::double / 86400 as shared_days, c.veer_deg
from first_climate_comparison as c
inner join climate_series as t on c.site = t.site and c.target = t.series
qualify t.rank = min(t.rank) over (partition by c.site)
