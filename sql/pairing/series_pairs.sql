-- One row per site and ordered pair of its wind series that overlap in time, with the windows they are compared on:
-- those of the coarser series, or of the model where the steps are equal.
-- :rank: The higher rank of the two series in site_series.
-- :is_spare: Whether either series is spare in site_series.
-- :step_s: Length of the pair's windows, s.
with candidates as not materialized (
    select
        *,
        (step_s, not is_measured, -phase_s) as coarseness
    from site_series
    where list_contains(quantities, 'speed_ms') and step_s is not null
)

select
    t.site,
    t.series as target,
    r.series as reference,
    greatest(t.step_s, r.step_s) as step_s,
    if(t.coarseness > r.coarseness, t.phase_s, r.phase_s) as phase_s,
    distance_km(t.lat, t.lon, r.lat, r.lon) as distance_km,
    t.is_measured and r.kind in ('model', 'interpolated') as is_validation,
    t.rank as target_rank,
    greatest(t.rank, r.rank) as rank,
    t.is_spare or r.is_spare as is_spare,
    t.series_id as target_id,
    r.series_id as reference_id
from candidates as t
inner join candidates as r on t.site = r.site and t.series_id != r.series_id
where t.first_ts <= r.last_ts and r.first_ts <= t.last_ts
