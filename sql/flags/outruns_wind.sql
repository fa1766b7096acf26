-- Whether power is more than any turbine gives at a speed.
create macro outruns_wind(load_share, speed_ms) as
load_share > pow(speed_ms / lowest_rated_speed_ms(), 3) + producing_share()
