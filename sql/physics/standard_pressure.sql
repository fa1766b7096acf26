-- Pressure of the standard atmosphere (ISO 2533), hPa, at an altitude in metres.
create macro standard_pressure(altitude_m) as
1013.25 * pow(1 - 2.25577e-5 * altitude_m, 5.25588)
