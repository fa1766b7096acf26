-- How the reanalysis was brought to the hub and to 10-minute means.
select * exclude (site, series), greatest(storm_ratio, 1) as raised_by from storm_scaling
where site = $site
