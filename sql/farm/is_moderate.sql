-- Whether a reading is in moderate wind, and free to follow it.
create macro is_moderate(speed_ms, bits) as
speed_ms between lowest_moderate_ms() and highest_moderate_ms() and bits & flag_bit('curtailed') = 0
