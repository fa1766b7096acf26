-- One row per series with directions and 30° sector: how often the wind comes from there, and its speeds.
-- :n: Readings in the sector.
with all_series as ( -- noqa: ST03
    select series, series_id, step_s from series
)

select * from sectors_of(all_series)
