-- Each month's measured energy against what its wind should have given.
select * exclude (site), power_coverage >= least_shown_coverage() as is_shown from monthly_performance
where site = $site
order by month
