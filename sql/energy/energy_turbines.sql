-- One row per id of a farm's turbines with power data, under the name of its type. Turbines of no stated type are grouped by
-- rating.
-- :is_current: Whether the turbine is in service under this id.
select
    s.site,
    s.series,
    s.series_id,
    m.turbine_id,
    m.is_current,
    m.farm_share,
    coalesce(
        max(s.turbine_model) over (partition by m.turbine_id), printf('unnamed %g kW', m.rated_kw), 'unnamed'
    ) as turbine_model,
    m.rated_kw,
    s.peak_kw,
    s.height_m,
    s.step_s,
    s.phase_s,
    min(m.first_ts) over (partition by m.turbine_id) as first_ts,
    max(s.last_ts) over (partition by m.turbine_id) as last_ts,
    s.quantities
from series as s
inner join farm_members as m on s.series_id = m.series_id
where list_contains(s.quantities, 'power_kw') and s.step_s <= 31 * 86400
