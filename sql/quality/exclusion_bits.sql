-- The part of flag_bits that exclusions set.
create macro exclusion_bits(bits) as
bits & (
    flag_bit('speed_excluded') | flag_bit('direction_excluded') | flag_bit('power_excluded')
    | flag_bit('temperature_excluded') | flag_bit('pressure_excluded') | flag_bit('humidity_excluded')
)
