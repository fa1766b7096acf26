-- What the campaign's uncertainty rests on, and its value now and a year on. Measurements that miss a
-- season, which the formula does not allow for, count as a first year that is still to be completed.
select
    t.label as target,
    r.label as reference,
    e.label as sensitivity_series,
    k.curve_name,
    k.height_m as sensitivity_height_m,
    sites.hub_height_m is not null as has_hub_height,
    k.n_days as sensitivity_days,
    b.* exclude (site, target, reference),
    b.measured_years >= least_year_share() as has_year,
    if(has_year, b.measured_years, 1) as from_years,
    campaign_total(p, from_years) as now_pct,
    campaign_total(p, from_years + 1) as next_pct,
    campaign_total(p, 1e12) as floor_pct,
    now_pct - next_pct as gain_pct,
    1.2816 * gain_pct as p90_gain_pct,
    p.is_yield,
    p.yield_sigma_pct
from campaign_basis as b
inner join campaign_parts as p on b.site = p.site
inner join sites on b.site = sites.site
left join campaign_sensitivity as k on b.site = k.site
left join variability_series as t on b.site = t.site and b.target = t.series
left join variability_series as r on b.site = r.site and b.reference = r.series
left join variability_series as e on b.site = e.site and k.series = e.series
where b.site = $site
