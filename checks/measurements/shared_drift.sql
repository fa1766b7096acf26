-- Anemometers that agree with each other, but most of which have moved against the reanalysis.
select
    site,
    'warning' as severity,
    'The anemometers agree with each other, but most have moved against the reanalysis.' as message,
    'Look for a change that they share, such as new neighbours or growing trees, or for a step in the reanalysis.' as remedy
from drift_verdicts
group by site
having not bool_or(is_drifting) and 2 * count(*) filter (where leaves_reanalysis) > count(*)
