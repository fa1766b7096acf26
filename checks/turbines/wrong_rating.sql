-- Turbines whose power contradicts their rating.
with faults as (
    select c.site, c.rating_fault, list(s.label order by s.label) as labels, arg_min(c, s.label) as turbine
    from rating_check as c
    inner join site_series as s on c.site = s.site and c.series = s.series
    where c.rating_fault is not null
    group by c.site, c.rating_fault
)

select
    site,
    in_prose(labels) as subject,
    'warning' as severity,
    concat(
        'The rating of ', subject, ' looks too ', if(rating_fault = 'too_low', 'low', 'high'), '. ', labels[1], ' is rated ',
        in_kw(turbine.rated_kw), ' and reaches ', in_kw(turbine.peak_kw), '. Capacity factors rest on it.'
    ) as message,
    'Check the asset table, `--rated-kw` and `--power-unit`.' as remedy
from faults
