-- Each complete month's highest wind at the hub, as measured and as modelled.
select * exclude (site) from storm_months
where site = $site
order by month
