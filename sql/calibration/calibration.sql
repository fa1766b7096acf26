-- One row per site, measured series, model series and method: the scaling factor, the wind profile it implies, and how
-- well the scaled wind reproduces the power. The power columns are NULL for a mast, and capacity factors need a rating.
-- :n: Windows that both series have.
with power as (
    select
        site,
        target,
        reference,
        method,
        weighted_mean(modelled_kw, n) as modelled_kw,
        weighted_mean(measured_kw, n) as measured_kw,
        sum(modelled_normal_kw * n_normal) / sum(normal_power_kw * n_normal) as normal_ratio,
        count(*) filter (where complete) as n_months,
        sum(abs(modelled_kw - measured_kw)) filter (where complete) / sum(measured_kw) filter (where complete)
            as monthly_error
    from modelled_months
    group by site, target, reference, method
)

select
    f.site,
    f.target,
    f.reference,
    f.method,
    f.factor,
    shear_exponent(f.factor, r.height_m, t.height_m) as shear_exponent,
    roughness_length(f.factor, r.height_m, t.height_m) as roughness_m,
    power.modelled_kw / t.rated_kw as modelled_cf,
    power.measured_kw / t.rated_kw as measured_cf,
    finite(100 * (power.modelled_kw / power.measured_kw - 1)) as energy_bias_pct,
    finite(100 * (power.normal_ratio - 1)) as normal_bias_pct,
    finite(100 * power.monthly_error) as monthly_error_pct,
    power.n_months,
    f.n
from scaling_factors as f
inner join series as t on f.target_id = t.series_id
inner join series as r on f.reference_id = r.series_id
left join power
    on f.site = power.site and f.target = power.target and f.reference = power.reference and f.method = power.method
