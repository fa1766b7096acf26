-- One row per site, measured series, model series and month with five days in common: the lag, up to 15 hours each way,
-- at which their speeds agree best. One month can be 50 minutes out with a right clock: clock_verdict judges them together.
-- :r: Correlation at the best whole step.
select * from clock_lags(false)
