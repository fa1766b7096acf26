-- The row of window_curves that holds a speed: 0.1 m/s bins, the last of them open.
create macro curve_bin(speed_ms) as
least(floor(10 * speed_ms), 600)::integer
