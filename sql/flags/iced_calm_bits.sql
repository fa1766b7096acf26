-- The flag of a cold calm that is ice, or NULL: a true calm does not both begin and end in good wind.
create macro iced_calm_bits(is_stuck, is_cold, step_s, before_ms, after_ms, good_wind_ms) as
if(
    is_stuck and is_cold and step_s <= longest_sharp_step_s() and before_ms >= good_wind_ms and after_ms >= good_wind_ms,
    flag_bit('icing'), null
)
