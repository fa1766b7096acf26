-- One row per site, series and grid of windows that some pair needs it on, with the period that is needed.
-- A series with power is needed whole, so that the curve learned from it does not depend on the other series.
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
    min(if(list_contains(own.quantities, 'power_kw'), least(own.first_ts, other.first_ts), other.first_ts))
    - to_seconds(2 * sides.step_s) as first_ts,
    max(if(list_contains(own.quantities, 'power_kw'), greatest(own.last_ts, other.last_ts), other.last_ts))
    + to_seconds(2 * sides.step_s) as last_ts
from sides
inner join stored_series as own on sides.series_id = own.series_id
inner join stored_series as other on sides.other_id = other.series_id
group by sides.site, sides.series_id, sides.step_s, sides.phase_s
