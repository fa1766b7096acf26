-- Power that holds one value for long, whatever the wind.
with frozen as (
    select m.site, m.asset, count(*) * any_value(m.step_s) / 3600 as hours, min(r.ts) as first_ts, max(r.ts) as last_ts
    from readings as r
    inner join farm_members as m on r.series_id = m.series_id
    where r.flag_bits & flag_bit('power_stuck') != 0
    group by m.site, m.asset
    having hours >= least_frozen_hours()
)

select
    site,
    'warning' as severity,
    concat(
        'The power of ', in_prose(list(asset order by hours desc, asset)), ' is frozen at one value for ',
        counted(sum(hours) / 24, 'day'), ' between ', in_date(min(first_ts)), ' and ', in_date(max(last_ts)),
        '. Those readings are treated as missing, although a turbine whose signal freezes is often down.'
    ) as message,
    'Ask the operator what happened then, and load corrected records if there are any.' as remedy
from frozen
group by site
