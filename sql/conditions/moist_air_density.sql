-- Density of moist air, kg/m³, from pressure in hPa, temperature in °C and relative humidity in %. The vapour pressure
-- at saturation is 2.05e-5 exp(0.0631846 T) Pa, with T in kelvin.
create macro moist_air_density(pressure_hpa, temperature_c, humidity_pct) as
air_density(
    pressure_hpa - humidity_pct * 2.05e-9 * exp(0.0631846 * (temperature_c + 273.15)) * (1 - 287.05 / 461.495), temperature_c
)
