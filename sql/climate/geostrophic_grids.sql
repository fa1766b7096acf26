-- One row per dataset with a geostrophic wind: how well that holds.
-- :unbalanced_pct: Share of the nodes whose own wind does not follow it, %.
-- :lowest_lat: Least distance of a node from the equator, degrees.
select dataset, any_value(unbalanced_pct) as unbalanced_pct, min(abs(lat)) as lowest_lat from geostrophic_means_with(null)
group by dataset
