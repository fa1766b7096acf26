-- Anemometers whose ratio to their neighbours, or else to the reanalysis, has changed for good. The setting drift_pct is
-- the limit.
with drifting as (
    select *, coalesce(neighbours_pct, reanalysis_pct) as change_pct from drift_verdicts
    where is_drifting
),

worst as (
    select site, list(label order by abs(change_pct) desc, label) as labels, arg_max(drifting, abs(change_pct)) as sensor
    from drifting
    group by site
)

select
    site,
    'warning' as severity,
    concat(
        'The speed of ', in_prose(labels), ' has drifted by ', if(len(labels) > 1, 'up to ', ''),
        in_decimals(abs(sensor.change_pct), 1), '%. ', sensor.label, ' now reads ',
        if(sensor.change_pct > 0, 'higher', 'lower'), ' against ',
        if(sensor.neighbours_pct is null, 'the reanalysis', 'its neighbours'), ' than it did at first.'
    ) as message,
    'Look for a change of sensor, calibration or surroundings, and rule out the wrong period with `windetl load exclusions`.'
        as remedy
from worst
