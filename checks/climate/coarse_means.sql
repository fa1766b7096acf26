-- Series whose values are means of a day or more.
select
    site,
    'warning' as severity,
    concat(
        'The values of ', in_prose(list(label order by is_measured desc, rank)), ' are means of a day or more. Averaging ',
        'narrows a distribution, so their σ and Weibull parameters do not describe the wind that a turbine meets',
        if(bool_or(standard_method = 'pressure'), ', and a wind from mean pressure is too low', ''), '.'
    ) as message,
    null as remedy
from climate_records
where step_s >= 86400 and sampling = 'mean'
group by site
