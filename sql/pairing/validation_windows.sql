-- One row per site, measured series, model series and window in which both have a speed.
-- :ts: Start of the window, UTC.
-- :step_s: Length of the window, s.
select * exclude (is_validation) from validated_paired
