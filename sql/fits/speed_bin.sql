-- The fine bin of a speed: bins are 0.05 m/s wide and count from 0, and a calm (exactly 0) is bin -1.
create macro speed_bin(speed_ms) as
if(speed_ms = 0, -1, floor(speed_ms * 20 + 1e-9))::integer
