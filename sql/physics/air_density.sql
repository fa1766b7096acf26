-- Density of dry air, kg/m³, from pressure in hPa and temperature in °C.
create macro air_density(pressure_hpa, temperature_c) as
100 * pressure_hpa / (287.05 * (temperature_c + 273.15))
