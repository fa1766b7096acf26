-- One row per site, turbine type and wind source with at least four months: how nearly monthly power is a straight line
-- in monthly mean speed, and two reasons to expect it.
-- :r: Correlation of monthly mean power with monthly mean speed.
-- :kw_per_ms: Slope of the least-squares line through all the months, kW per m/s.
-- :intercept_kw: Its intercept, kW.
-- :cube_r: Correlation of the monthly mean speed with the monthly mean of its cube.
-- :weibull_r: The same between the first and third moments of each month's Weibull fit.
with months as (
    select
        site,
        turbine_model,
        wind_source,
        sum(n) as n_windows,
        weighted_mean(mean_speed_ms, n) as speed_ms,
        weighted_mean(pow(mean_speed_ms, 3), n) as cubed,
        weighted_mean(mean_power_kw, n) as power_kw,
        fit_weibull_histogram(list(mean_speed_ms order by bin), list(n order by bin)) as fit
    from energy_histogram
    where axis = 'source'
    group by site, turbine_model, wind_source, month
)

select
    site,
    turbine_model,
    wind_source,
    count(*) as n_months,
    finite(corr(power_kw, speed_ms)) as r,
    finite(regr_slope(power_kw, speed_ms)) as kw_per_ms,
    finite(regr_intercept(power_kw, speed_ms)) as intercept_kw,
    if(min(n_windows) > 1, finite(corr(cubed, speed_ms)), null) as cube_r,
    if(count(fit.shape) = count(*), finite(corr(
        pow(fit.scale_ms, 3) * gamma(1 + 3 / fit.shape), fit.scale_ms * gamma(1 + 1 / fit.shape)
    )), null) as weibull_r
from months
group by site, turbine_model, wind_source
having count(*) >= 4
