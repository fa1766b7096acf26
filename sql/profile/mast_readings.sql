-- One row per site whose yield rests on a mast, and time: the mast's wind at the height of its leading sensor.
select t.site, r.ts, r.speed_ms, r.temperature_c, r.pressure_hpa
from clean_readings as r
inner join yield_targets as t on r.series_id = t.series_id
where t.kind = 'mast'
