-- The lag against each dataset by season: the median over the sensors.
select * exclude (site) from clock_seasons
where site = $site
order by reference
