-- Whether an anemometer reads far below the others' good wind, twice running.
create macro lags_neighbours(speed_ms, last_ms, neighbour_ms, good_wind_ms) as
neighbour_ms >= slow_needs_wind_share() * good_wind_ms
and speed_ms < slow_share() * neighbour_ms and last_ms < slow_share() * neighbour_ms
