-- One row per site with measured wind: the series whose long term is assessed, and the windows it is assessed on.
-- That is the one named by yield_series, else the farm if it has power, else the leading mast sensor.
-- :step_s: Length of the windows, s: an hour, or the series' own step if that is longer.
-- :own_step_s: Time between the series' readings, s.
-- :has_power: Whether the series has measured power.
select
    s.site,
    s.series,
    s.kind,
    if(s.kind = 'farm', 'Farm', s.asset) as label,
    s.series_id,
    s.height_m,
    s.rated_kw,
    s.kind != 'mast' and list_contains(s.quantities, 'power_kw') as has_power,
    greatest(s.step_s, 3600) as step_s,
    if(s.step_s >= 3600, s.phase_s, 0) as phase_s,
    s.step_s as own_step_s,
    s.sampling,
    s.first_ts,
    s.last_ts,
    s.min_coverage
from series as s
inner join site_settings as c on s.site = c.site
left join mast_anemometers as m on s.site = m.site and s.series_id = m.series_id
where
    list_contains(s.quantities, 'speed_ms') and s.step_s <= 86400 and s.kind in ('farm', 'turbine', 'mast')
    and coalesce(c.yield_series in (s.series, coalesce(s.asset, '')), s.kind = 'farm' or m.is_lead)
qualify row_number() over (partition by s.site order by has_power desc, s.kind = 'mast' desc, s.series) = 1
