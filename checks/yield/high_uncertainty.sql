-- An uncertainty so large that P50 is only indicative, or is withheld.
with largest as (
    select site, arg_max(component, sigma_pct) as component from yield_uncertainty
    where horizon_years = 20
    group by site
)

select
    l.site,
    if(l.sigma_pct >= absurd_sigma_pct(), 'stop', 'warning') as severity,
    concat(
        'The energy is uncertain by ', in_decimals(l.sigma_pct, 0), '% even over 20 years. The largest part is “',
        lower(largest.component), '”. ', if(severity = 'stop', 'That is too much to give a P50.', 'Treat P50 as indicative.')
    ) as message,
    'Settle the other findings, or measure for longer.' as remedy
from exceedance_levels as l
inner join largest on l.site = largest.site
where l.horizon_years = 20 and l.sigma_pct >= doubtful_sigma_pct()
