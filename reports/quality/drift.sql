-- The change of each anemometer against its neighbours and the reanalysis. Where the neighbours can judge it, they do:
-- a change that all share against the reanalysis may as well be the reanalysis's.
select
    s.label,
    max(d.n_months) as n_months,
    any_value(d.ratio_change_pct) filter (where d.yardstick = 'neighbours') as neighbours_pct,
    any_value(d.ratio_change_pct) filter (where d.yardstick = 'reanalysis') as reanalysis_pct,
    bool_and(d.is_season_free) as is_season_free,
    first(d.is_drifting order by d.yardstick) as is_drifting,
    coalesce(bool_or(d.is_drifting) filter (where d.yardstick = 'reanalysis'), false) as leaves_reanalysis
from anemometer_drift as d
inner join site_series as s on d.site = s.site and d.series = s.series
where d.site = $site
group by s.label
order by 6 desc, abs(coalesce(neighbours_pct, reanalysis_pct)) desc, s.label
