-- Each method's errors on held-out months.
select * exclude (site) from mcp_methods
where site = $site
order by score_pct, method
