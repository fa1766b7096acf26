-- Each month's measured energy against what its wind should have given.
select * exclude (site) from monthly_performance
where site = $site
order by month
