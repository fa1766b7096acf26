-- The flags of a run of equal directions, or NULL. A vane may rest in a calm.
create macro stuck_direction_bits(is_stuck, is_dead, has_wind, is_cold) as
if(
    is_stuck and (has_wind or is_dead),
    flag_bit('direction_stuck') | if(is_cold and not is_dead, flag_bit('icing_direction'), 0), null
)
