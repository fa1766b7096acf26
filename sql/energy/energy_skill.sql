-- One row per site, turbine type, wind source and method: how well a month's mean power, stops included, is estimated
-- from its wind. A method that cannot be used has no figures, and the reason.
-- :method: The method, as in energy_method_definitions.
-- :r: Correlation of estimated with measured monthly power.
-- :brier: Brier skill score: 1 − mean squared error / variance of the measured. 1 is perfect; the mean scores 0.
-- :mape_pct: Mean of the months' absolute relative errors, %. Months under 1% of full power are left out of it.
-- :max_error_pct: The largest of them, %.
-- :mae_mwh: Mean absolute error of a month's energy, MWh.
-- :energy_bias_pct: Estimated over measured energy of all the months, less 1, %.
with scores as (
    select
        site,
        turbine_model,
        wind_source,
        method,
        stddev_pop(measured_kw) > 1e-6 as varies,
        if(varies and stddev_pop(estimated_kw) > 1e-6, corr(estimated_kw, measured_kw), null) as r,
        if(varies, 1 - avg(pow(estimated_kw - measured_kw, 2)) / var_pop(measured_kw), null) as brier,
        avg(abs(error_pct)) as mape_pct,
        max(abs(error_pct)) as max_error_pct,
        avg(abs(estimated_mwh - measured_mwh)) as mae_mwh,
        if(count(error_pct) > 0, 100 * (sum(estimated_mwh) / sum(measured_mwh) - 1), null) as energy_bias_pct,
        count(month) as n_months,
        coalesce(any_value(reason), case
            when count(error_pct) = 0 then 'the turbines produce next to nothing in every month'
            when not varies then 'the power is the same in every month'
        end) as reason
    from energy_estimates
    group by site, turbine_model, wind_source, method
)

select
    scores.* exclude (varies),
    m.is_left_out
from scores
inner join energy_method_definitions as m on scores.method = m.method
