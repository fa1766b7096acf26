-- One row per site and 1 m/s bin: the distribution of its wind at the measured height.
-- :speed_ms: Centre of the bin, m/s.
-- :measured_pct: Share of the measured windows, %.
-- :estimated_pct: Share of their held-out estimates, %.
-- :long_term_pct: Share of the long-term window, %.
select site, unnest(fit.speed_bins, recursive := true) from yield_fit
