-- Flagged readings of the turbines and anemometers, by cause. A reading can have several.
select
    f.flag,
    d.description,
    if(
        contains(d.spoils, 'speed, direction'), 'everything',
        replace(replace(d.spoils, 'curve', 'power curve'), ', sea_level_pressure', '')
    ) as left_out_of,
    sum(f.n)::bigint as n,
    first(s.label order by f.share_pct desc, s.label) as worst_series,
    max(f.share_pct) as worst_share_pct,
    upper(d.label[1]) || d.label[2:] as cause
from flag_counts as f
inner join site_series as s on f.series = s.series
inner join flag_definitions as d on f.flag = d.flag
where s.site = $site and s.kind in ('turbine', 'mast')
group by f.flag, d.description, d.spoils, d.label
order by n desc, f.flag
