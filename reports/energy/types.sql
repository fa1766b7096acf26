-- The turbine types, largest first, with the months of their first wind source.
select * exclude (site, rank, is_scored) from energy_type_summary
where site = $site
order by rank
