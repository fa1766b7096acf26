-- The flags of a run of equal speeds, or NULL. A calm is stuck only where something else shows wind, or it never ends.
create macro stuck_speed_bits(is_stuck, is_dead, is_above_calm, others_show_wind, is_cold, same_power, load_share) as
if(
    is_dead or (is_stuck and (is_above_calm or others_show_wind)),
    flag_bit('speed_stuck')
    | if(same_power and load_share > stuck_power_share(), flag_bit('power_stuck'), 0)
    | if(is_cold and not is_above_calm, flag_bit('icing'), 0),
    null
)
