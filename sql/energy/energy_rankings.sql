-- One row per site, turbine type, wind and method: energy_skill with labels. The best of a wind is the left-out method with
-- the least relative error.
-- :wind: Label of the wind.
-- :method_label: Name of the method in words.
-- :is_best: Whether it is the best method for that wind.
-- :wind_rank: Order of the wind.
-- :method_rank: Order of the method.
-- :step_s: Length of the windows that wind and power are paired on, s.
-- :symbol: The paper's symbol for the method.
-- :n_months: Months scored.
-- :max_error_pct: Error of the worst month, %.
-- :mape_pct: Mean absolute error of a month, %.
-- :mae_mwh: Mean absolute error of a month, MWh.
-- :brier: Brier skill score.
select
    k.site,
    k.turbine_model,
    s.label as wind,
    s.kind in ('nacelle', 'mast') as is_measured,
    s.step_s,
    k.method,
    d.label as method_label,
    d.symbol,
    k.r,
    k.brier,
    k.mape_pct,
    k.max_error_pct,
    k.mae_mwh,
    k.energy_bias_pct,
    k.n_months,
    k.reason,
    k.is_left_out and k.mape_pct is not null and row_number() over (
        partition by k.site, s.rank order by k.is_left_out desc, k.mape_pct nulls last, d.rank
    ) = 1 as is_best,
    s.rank as wind_rank,
    d.rank as method_rank
from energy_skill as k
inner join energy_sources as s on k.site = s.site and k.turbine_model = s.turbine_model and k.wind_source = s.wind_source
inner join energy_method_definitions as d on k.method = d.method
