-- A significant trend in the annual mean wind of a leading series.
with periods as (
    select series, min(year) as first_year, max(year) as last_year from variability_years
    group by series
)

select
    s.site,
    'warning' as severity,
    concat(
        'The annual mean wind has a trend of ', if(count(*) > 1, 'up to ', ''),
        in_decimals(max(abs(t.trend_pct_per_decade)), 1), '% a decade. ',
        string_agg(
            concat(
                'In ', s.label, ' it ', if(t.slope_ms_per_year > 0, 'rises', 'falls'), ' over ', p.first_year, '–',
                p.last_year, '.'
            ),
            ' ' order by s.is_measured, s.rank
        ),
        ' That may be the climate, or a change in what was observed. Either way a long-term mean then depends on the years ',
        'chosen.'
    ) as message,
    null as remedy
from variability_series as s
inner join variability_trend as t on s.series = t.series
inner join periods as p on s.series = p.series
where s.is_lead and t.p_value < significant_p()
group by s.site
