-- Each year's deviation in the measurements and in the leading models, on synchronised months.
select
    t.label as target,
    r.label as reference,
    t.is_lead,
    d.year,
    d.target_dev_pct,
    d.reference_dev_pct
from synchronised_deviations as d
inner join variability_series as t on d.site = t.site and d.target = t.series
inner join variability_series as r on d.site = r.site and d.reference = r.series
where d.site = $site and d.window_years = 1 and r.is_lead
order by t.rank, r.rank, d.year
