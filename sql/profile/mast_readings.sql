-- One row per site whose yield rests on a mast, and time: the mast's wind at the height of its leading sensor. That is
-- the wind of all its sensors, unless yield_series names one.
with combined as (
    select site, series_id, is_alone, make_timestamp(1000000 * unnest(fit.ts_s)) as ts, unnest(fit.speed_ms) as speed_ms
    from mast_fit
),

own as (
    select t.site, r.ts, r.speed_ms, r.temperature_c, r.pressure_hpa, c.yield_series is not null as is_alone
    from clean_readings as r
    inner join yield_targets as t on r.series_id = t.series_id
    inner join site_settings as c on t.site = c.site
    where t.kind = 'mast'
)

select
    site,
    ts,
    if(own.is_alone, own.speed_ms, used.speed_ms) as speed_ms,
    own.temperature_c,
    own.pressure_hpa
from own
full join (
    select * from combined
    semi join yield_targets as t on combined.series_id = t.series_id
    where not is_alone
) as used using (site, ts)
