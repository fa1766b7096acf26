-- One row per site and anemometer: its change against its neighbours and the reanalysis. Where the neighbours can judge
-- it, they do: a change that all share against the reanalysis may as well be the reanalysis's.
-- :n_months: Months with a ratio.
-- :neighbours_pct: Change against the neighbours, %.
-- :reanalysis_pct: Change against the reanalysis, %.
-- :leaves_reanalysis: Whether the change against the reanalysis passes its limit.
select
    d.site,
    s.label,
    max(d.n_months) as n_months,
    any_value(d.ratio_change_pct) filter (where d.yardstick = 'neighbours') as neighbours_pct,
    any_value(d.ratio_change_pct) filter (where d.yardstick = 'reanalysis') as reanalysis_pct,
    bool_and(d.is_season_free) as is_season_free,
    first(d.is_drifting order by d.yardstick) as is_drifting,
    coalesce(bool_or(d.is_drifting) filter (where d.yardstick = 'reanalysis'), false) as leaves_reanalysis
from anemometer_drift as d
inner join site_series as s on d.site = s.site and d.series = s.series
group by d.site, s.label
