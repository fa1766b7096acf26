-- The distribution of the wind at the measured height.
select * exclude (site) from yield_speed_bins
where site = $site
order by speed_ms
