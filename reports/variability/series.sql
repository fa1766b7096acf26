-- Each series' whole years, their variability and their trend.
with years as (
    select
        series,
        min(year) as first_year,
        max(year) as last_year,
        sum(n_filled_months)::integer as n_filled_months,
        arg_min(year, deviation_pct) as calmest_year,
        arg_max(year, deviation_pct) as windiest_year
    from variability_years
    group by series
)

select
    s.label,
    s.is_measured,
    s.is_lead,
    coalesce(s.series = b.reference, false) as is_basis,
    coalesce(t.n_years, 0) as n_years,
    years.* exclude (series),
    t.mean_speed_ms,
    v.cv_pct,
    cv_interval(v.cv_pct, v.n_years).low_pct as cv_low_pct,
    cv_interval(v.cv_pct, v.n_years).high_pct as cv_high_pct,
    v.min_dev_pct,
    v.max_dev_pct,
    t.slope_ms_per_year,
    t.margin_ms_per_year,
    t.trend_pct_per_decade,
    t.p_value,
    t.p_value < significant_p() as has_trend,
    t.lag1_r,
    t.detrended_cv_pct,
    coalesce(t.n_years >= least_long_term_years(), false) as is_long,
    case when cv_high_pct < usual_cv_pct() then 'above' when cv_low_pct > usual_cv_pct() then 'below' end as usual_cv_lies,
    usual_cv_pct()::double as usual_cv_pct
from variability_series as s
inner join campaign_basis as b on s.site = b.site
left join years on s.series = years.series
left join variability_trend as t on s.series = t.series
left join variability as v on s.series = v.series and v.window_years = 1
where s.site = $site
order by s.is_measured, s.rank
