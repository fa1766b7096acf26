-- The skill of every method from every wind. The best of a wind is the left-out method with the least relative error.
select * exclude (site, wind_rank, method_rank) from energy_rankings
where site = $site
order by wind_rank, method_rank
