-- The turbines in service.
select n_turbines, capacity_mw, is_rated from farm_sizes
where site = $site
