-- One row per wind class and turbulence category of IEC 61400-1.
-- :kind: class or category.
-- :name: Its name.
-- :vref_ms: A class's fifty-year 10-minute wind at the hub, m/s.
-- :vave_ms: A class's annual mean wind at the hub, m/s.
-- :iref: A category's reference intensity. The limit on the standard deviation is iref (0.75 V + 5.6).
select kind, name, vref_ms::double as vref_ms, vref_ms::double / 5 as vave_ms, iref::double as iref
from (
    values
    ('class', 'I', 50, null), ('class', 'II', 42.5, null), ('class', 'III', 37.5, null),
    ('category', 'A+', null, 0.18), ('category', 'A', null, 0.16), ('category', 'B', null, 0.14), ('category', 'C', null, 0.12)
) as limits (kind, name, vref_ms, iref)
