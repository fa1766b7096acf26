-- One row per site and series that its variability is judged on: the one that leads each dataset and each kind of
-- measurement, and the others among the first six of the measured and of the modelled series.
-- A series that spans ten years leads before a shorter one.
-- :is_lead: Whether it is the farm (or its only turbine), the first mast or the first series of its dataset.
select
    site,
    series,
    label,
    kind,
    is_measured,
    height_m,
    level_hpa,
    step_s,
    sampling,
    min_coverage,
    series_id,
    rank,
    row_number() over (
        partition by site, dataset, kind = 'mast' order by date_diff('month', first_ts, last_ts) >= 119 desc, rank
    ) = 1 as is_lead
from site_series
where not is_spare
qualify is_lead or rank <= 6
