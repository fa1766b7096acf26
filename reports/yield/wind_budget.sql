-- The uncertainty of the long-term mean wind, by component: one standard deviation.
select component, sigma_pct, regexp_replace(basis, 'setting \w+', 'a setting') as basis from wind_uncertainty
where site = $site
order by rank
