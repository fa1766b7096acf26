-- One row per site, series and grid of windows that some pair needs it on, with the period that is needed.
-- :first_ts: No pair needs a reading before this.
-- :last_ts: No pair needs a reading after this.
with sides as (
    select
        site,
        step_s,
        phase_s,
        unnest([target_id, reference_id]) as series_id,
        unnest([reference_id, target_id]) as other_id
    from series_pairs
)

select
    sides.site,
    sides.series_id,
    sides.step_s,
    sides.phase_s,
    min(other.first_ts) - to_seconds(2 * sides.step_s) as first_ts,
    max(other.last_ts) + to_seconds(2 * sides.step_s) as last_ts
from sides
inner join stored_series as other on sides.other_id = other.series_id
group by sides.site, sides.series_id, sides.step_s, sides.phase_s
