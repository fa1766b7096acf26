-- The change of each anemometer against its neighbours and the reanalysis.
select * exclude (site) from drift_verdicts
where site = $site
order by is_drifting desc, abs(coalesce(neighbours_pct, reanalysis_pct)) desc, label
