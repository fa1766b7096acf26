-- Each measured month beside its estimate from reanalysis alone.
select * exclude (site) from held_out_months
where site = $site
order by month
