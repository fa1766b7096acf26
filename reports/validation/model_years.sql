-- The capacity factor of every whole year of each model, under its recommended calibration.
select
    r.label as reference,
    c.rank = 1 as is_best,
    y.year,
    y.modelled_kw,
    100 * y.capacity_factor as capacity_factor_pct
from lead_modelled_years as y
inner join recommended_calibration as c
    on y.site = c.site and y.target = c.target and y.reference = c.reference and y.method = c.method
inner join site_series as r on y.site = r.site and y.reference = r.series
where y.site = $site and c.rank <= most_shown_series()
order by c.rank, y.year
