-- The extreme 10-minute wind at the hub.
select if(method = 'gumbel', 'Annual maxima (Gumbel)', 'Peaks over a threshold') as name, * exclude (site) from site_extremes
where site = $site
order by method, return_years
