-- A significant trend in the annual mean wind of a leading series.
with periods as (
    select series, min(year) as first_year, max(year) as last_year from variability_years
    group by series
)

select
    s.site,
    'warning' as severity,
    concat(
        'The annual mean wind has a trend. ',
        string_agg(
            concat(
                'In ', s.label, ' it ', if(t.slope_ms_per_year > 0, 'rises', 'falls'), ' by ',
                in_decimals(abs(t.trend_pct_per_decade), 1), '% a decade over ', p.first_year, '–', p.last_year,
                if(t.p_value < 0.001, ' (p < 0.001).', printf(' (p = %.3f).', t.p_value))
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
