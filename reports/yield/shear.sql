-- The mast's wind profile without faults and tower shadow, over the times at which all its heights read above 3 m/s.
select
    in_prose(p.sensors) as sensor,
    p.height_m,
    p.mean_speed_ms,
    h.n,
    h.shear_exponent,
    list_min(h.pair_exponents) as lowest_exponent,
    list_max(h.pair_exponents) as highest_exponent,
    h.shear_sd,
    m.shear_exponent as boom_exponent
from (select site, unnest(fit.profile, max_depth := 2) from mast_fit) as p
inner join hub_shear as h on p.site = h.site
inner join yield_targets as t on h.site = t.site and h.series = t.series
left join mast_shear as m on h.site = m.site
where p.site = $site
order by p.height_m
