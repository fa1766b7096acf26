-- One row per series, basis and 0.05 m/s bin: the histogram of its speeds, or of the lengths of its anomaly vectors.
-- :n: Speeds in the bin.
select series, 'wind' as basis, bin, n, mean_speed_ms from speed_histogram
union all
select series, 'anomaly' as basis, bin, n, mean_speed_ms from anomaly_histogram
union all
select series, basis, bin, n, mean_speed_ms from summarised_bins where basis = 'anomaly'
