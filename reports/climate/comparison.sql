-- Each model against each measured series over the times that they share, best first.
select
    t.label as target,
    r.label as reference,
    c.rank = 1 and c.climate_error_pct is not null as is_best,
    c.n * c.step_s::double / 86400 as overlap_days,
    t.height_m as target_height_m,
    r.height_m as reference_height_m,
    c.* exclude (site, target, reference),
    2 * overlap_days < r.record_days as is_part_of_record
from climate_comparison as c
inner join climate_series as t on c.site = t.site and c.target = t.series
inner join climate_records as r on c.site = r.site and c.reference = r.series
where c.site = $site
order by t.rank, c.rank
