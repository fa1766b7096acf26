-- Clocks that are wrong: one row per fault and remedy, with the series that share it.
select * exclude (site) from clock_faults
where site = $site
order by n_series desc, series
