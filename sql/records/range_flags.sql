-- The flag_bits of the values that no instrument or model can give.
create macro range_flags(speed, direction, power, temperature, pressure, sea_level_pressure, level_hpa) as
if(speed < 0 or speed > if(level_hpa is null, 60, 150), flag_bit('speed_range'), 0)
| if(direction not between 0 and 360, flag_bit('direction_range'), 0)
| if(temperature not between -90 and 60, flag_bit('temperature_range'), 0)
| if(pressure not between 450 and 1100, flag_bit('pressure_range'), 0)
| if(sea_level_pressure not between 860 and 1100, flag_bit('sea_level_pressure_range'), 0)
