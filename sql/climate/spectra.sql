-- One row per series and band of frequency, ten to a decade: the power spectrum of its speed. The sum of spectral_density
-- times bandwidth_per_day is the variance. A series that can have none has one row, with the reason.
-- It holds whole records in memory, so ask for the series that you need.
with all_series as ( -- noqa: ST03
    select series, series_id, step_s from series
)

select * from spectra_of(all_series)
