-- The rows of clock_check that a clock is judged by: one reference from each dataset, and months with ten days in common
-- and a correlation of 0.5.
-- :r: Correlation at the best whole step.
select * from clock_lags(true)
where r >= 0.5 and shared_days >= 10
