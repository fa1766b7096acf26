-- The start of the window that holds a time, for windows of step_s seconds that start phase_s after 1970-01-01.
create macro window_start(ts, step_s, phase_s) as
make_timestamp(epoch_us(ts) - ((epoch_us(ts) // 1000000 - phase_s) % step_s + step_s) % step_s * 1000000)
