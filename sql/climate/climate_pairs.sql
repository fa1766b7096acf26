-- The rows of series_pairs that set a model of climate_series against one of its measured series.
select p.* from series_pairs as p
semi join climate_series as t on p.site = t.site and p.target = t.series and t.is_measured
semi join climate_series as r on p.site = r.site and p.reference = r.series and not r.is_measured
