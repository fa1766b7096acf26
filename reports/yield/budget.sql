-- The uncertainty of energy, by component and horizon: one standard deviation.
select
    component,
    max(sigma_pct) filter (where horizon_years = 1) as one_year_pct,
    max(sigma_pct) filter (where horizon_years = 10) as ten_years_pct,
    max(sigma_pct) filter (where horizon_years = 20) as twenty_years_pct,
    regexp_replace(any_value(basis), 'setting \w+', 'a setting') as basis,
    min(rank) = 99 as is_total
from (
    select horizon_years, rank, component, sigma_pct, basis from yield_uncertainty where site = $site
    union all
    select horizon_years, 99, 'Total', sigma_pct, 'root sum of squares' from long_term_yield where site = $site
)
group by component
order by min(rank)
