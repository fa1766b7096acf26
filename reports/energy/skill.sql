-- The skill of every method from every wind. The best of a wind is the left-out method with the least relative error.
select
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
        partition by s.rank order by k.is_left_out desc, k.mape_pct nulls last, d.rank
    ) = 1 as is_best
from energy_skill as k
inner join energy_sources as s on k.site = s.site and k.turbine_model = s.turbine_model and k.wind_source = s.wind_source
inner join energy_method_definitions as d on k.method = d.method
where k.site = $site
order by s.rank, d.rank
