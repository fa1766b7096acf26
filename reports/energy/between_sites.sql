-- The correlation of monthly power with the other farms of the warehouse.
select other_site, distance_km, n_months, r, reason
from production_correlation
where site = $site
order by r desc nulls last, other_site
