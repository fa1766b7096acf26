-- One row per site whose wind shares six complete months with a reanalysis: how that is brought to the hub and to
-- 10-minute means, and how it then compares with the measured storms.
-- :series: The reanalysis: of those that lead a dataset, a long one that correlates best.
-- :r: Correlation by the hour.
-- :slope: Standard deviation of the hourly wind at the hub over the reanalysis's.
-- :n_months: Complete months that the two share.
select site, series, label, r, slope, offset_ms, spectral_factor, len(months) as n_months, storm_ratio from storm_fit
