-- One row per series and run of `report atlas --files` that summarised it. Each run takes anomalies from its own
-- long-run means, so those of two runs cannot be merged.
-- :is_only_run: Whether no other run holds the series.
select
    s.series,
    s.series_id,
    l.load_id,
    count(*) over (partition by s.series, s.series_id) = 1 as is_only_run
from series as s
inner join load_series as l on s.series_id = l.series_id
where len(s.quantities) = 0 and s.attributes['summarised'] is not null
