-- One row per site of storm_scaling and complete month: its highest wind at the hub.
-- :measured_ms: As measured, m/s.
-- :modelled_ms: From the reanalysis, brought to the hub and to the measurements' step, m/s.
select site, unnest(months, max_depth := 2) from storm_fit
