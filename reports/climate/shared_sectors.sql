-- The twelve sectors of each measured series and each model, over the times that they share.
select
    t.label as target,
    r.label as reference,
    s.* exclude (site, target, reference)
from overlap_sectors as s
inner join climate_comparison as c on s.site = c.site and s.target = c.target and s.reference = c.reference
inner join climate_series as t on s.site = t.site and s.target = t.series
inner join climate_series as r on s.site = r.site and s.reference = r.series
where s.site = $site
order by t.rank, r.rank, s.is_measured desc, s.sector
