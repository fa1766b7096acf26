-- Each turbine or anemometer: how much of its own period is valid, flagged or missing, and what the flags do to its mean.
select
    * exclude (site),
    abs(mean_change_pct) >= least_mean_change_pct() as moves_mean,
    step_s <= 86400 as has_days
from sensor_recovery
where site = $site
order by kind desc, if(kind = 'mast', height_m, 0) desc, label
