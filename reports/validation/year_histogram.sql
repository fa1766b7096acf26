-- The best model's whole years, counted by capacity factor in bins of one point.
select
    floor(100 * y.capacity_factor) + 0.5 as capacity_factor_pct,
    count(*) as n_years
from lead_modelled_years as y
inner join recommended_calibration as c
    on y.site = c.site and y.target = c.target and y.reference = c.reference and y.method = c.method
where y.site = $site and c.rank = 1 and y.capacity_factor is not null
group by 1
order by 1
