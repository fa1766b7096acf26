-- One row per series and interval from its own step to 6 hours: its wind climate when one reading of each interval is
-- kept, starting at 00:00 UTC.
-- :n: Readings kept.
with all_series as ( -- noqa: ST03
    select series, series_id, step_s from series
)

select * from sampling_effect_of(all_series)
