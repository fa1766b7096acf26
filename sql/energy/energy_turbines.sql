-- One row per turbine with power data, under the name of its type. Turbines of no stated type are grouped by rating.
select
    site,
    series,
    series_id,
    coalesce(turbine_model, printf('unnamed %g kW', rated_kw), 'unnamed') as turbine_model,
    rated_kw,
    peak_kw,
    height_m,
    step_s,
    phase_s,
    first_ts,
    last_ts,
    quantities
from series
where kind = 'turbine' and list_contains(quantities, 'power_kw') and step_s <= 31 * 86400
