-- Each id of the files, and its part in the farm.
select
    turbine,
    concat(state, ', now ' || same_as) as state,
    first_ts,
    last_ts,
    rated_kw,
    coverage,
    if(turbine_periods.state = 'in service', farm_share, null) as farm_share,
    turbine_periods.state != 'in service' or first_ts > min(first_ts) over () + to_days(least_late_start_days()) as is_unusual
from turbine_periods
where site = $site
order by turbine
