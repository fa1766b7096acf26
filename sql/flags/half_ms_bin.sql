-- The 0.5 m/s bin of a speed, from 0.
create macro half_ms_bin(speed_ms) as
floor(2 * speed_ms)::integer
