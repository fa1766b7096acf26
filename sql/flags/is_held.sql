-- Whether a run of level power is held below what its wind could give. Free power changes three times as fast as the
-- wind; held power, more slowly than the wind.
create macro is_held(load_share, load_range, speed_ms, speed_range_ms, potential_share) as
load_range / load_share < held_response() * speed_range_ms / speed_ms
and potential_share > held_margin_factor() * load_share + held_margin_share()
