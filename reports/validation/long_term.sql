-- Mean and range of each model's yearly capacity factors, under its recommended calibration.
select
    r.label as reference,
    c.method,
    c.rank = 1 as is_best,
    count(*) as n_years,
    min(y.year) as first_year,
    max(y.year) as last_year,
    avg(y.modelled_kw) as mean_kw,
    avg(y.capacity_factor) as mean_cf,
    stddev_samp(y.capacity_factor) as sd_cf,
    min(y.capacity_factor) as min_cf,
    max(y.capacity_factor) as max_cf
from lead_modelled_years as y
inner join recommended_calibration as c
    on y.site = c.site and y.target = c.target and y.reference = c.reference and y.method = c.method
inner join site_series as r on y.site = r.site and y.reference = r.series
where y.site = $site and c.rank <= most_shown_series()
group by c.rank, r.label, c.method
order by c.rank
