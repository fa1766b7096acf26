-- One row per site with turbines in service.
-- :n_turbines: How many they are.
-- :is_rated: Whether each has a rating.
select
    site,
    count(*)::integer as n_turbines,
    sum(coalesce(rated_kw, peak_kw)) / 1000 as capacity_mw,
    count(rated_kw) = count(*) as is_rated
from farm_members
where is_current
group by site
