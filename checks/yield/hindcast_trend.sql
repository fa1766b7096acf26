-- A significant trend in the wind of the long-term window.
select
    site,
    'warning' as severity,
    concat(
        'The site''s long-term wind ', if(trend_pct > 0, 'rises', 'falls'), ' by ', in_decimals(abs(trend_pct), 1),
        '% a decade. That may be the climate or the reanalysis. The figures take the mean of the whole period, ',
        'with a wider uncertainty, and do not continue the trend.'
    ) as message,
    null as remedy
from yield_summary
where reason is null and trend_pct is not null
