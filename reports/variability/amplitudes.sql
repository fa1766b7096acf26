-- The extreme deviations of 1- to 3-year means in the leading measurements and models, over the same years.
select
    t.label as target,
    r.label as reference,
    d.window_years,
    min(d.target_dev_pct) as target_min_pct,
    max(d.target_dev_pct) as target_max_pct,
    min(d.reference_dev_pct) as reference_min_pct,
    max(d.reference_dev_pct) as reference_max_pct
from synchronised_deviations as d
inner join variability_series as t on d.site = t.site and d.target = t.series
inner join variability_series as r on d.site = r.site and d.reference = r.series
where d.site = $site and t.is_lead and r.is_lead
group by t.rank, r.rank, t.label, r.label, d.window_years
having count(*) >= 2
order by t.rank, r.rank, d.window_years
