-- One row per summarised series, basis and 0.05 m/s bin: the stored histograms, with those of several runs merged.
-- :n: Speeds in the bin.
select
    s.series,
    b.basis,
    b.bin,
    sum(b.n)::bigint as n,
    weighted_mean(b.mean_speed_ms, b.n) as mean_speed_ms
from stored_atlas_bins as b
inner join summarised_series as s on b.series_id = s.series_id and b.load_id = s.load_id
where b.basis = 'wind' or s.is_only_run
group by s.series, b.basis, b.bin
