-- The mean air density by each source.
select * exclude (site) from site_density
where site = $site
order by source = 'measured' desc, source
