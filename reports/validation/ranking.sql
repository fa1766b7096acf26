-- Each model against the leading measured series, best first, with the calibration that suits it.
select
    c.rank,
    c.rank = 1 as is_best,
    t.label as target,
    r.label as reference,
    r.level_hpa,
    t.height_m as target_height_m,
    r.height_m as reference_height_m,
    p.step_s,
    c.n,
    c.n * p.step_s / 86400 as overlap_days,
    c.native_r,
    days.r as daily_r,
    c.monthly_r,
    native.bias_ms,
    native.rmse_ms,
    native.mad_ms,
    c.method,
    c.factor,
    c.modelled_cf,
    c.measured_cf,
    c.energy_bias_pct,
    c.normal_bias_pct,
    c.monthly_error_pct,
    c.n_months,
    c.native_r > coalesce(first(c.native_r order by c.rank) over (), 0) + clearly_closer_r() as is_sharper,
    p.step_s < 86400 as is_subdaily
from recommended_calibration as c
inner join site_series as t on c.site = t.site and c.target = t.series
inner join site_series as r on c.site = r.site and c.reference = r.series
inner join series_pairs as p on c.site = p.site and c.target = p.target and c.reference = p.reference
inner join lead_correlation as native
    on c.site = native.site and c.target = native.target and c.reference = native.reference and native.period = 'native'
left join lead_correlation as days
    on c.site = days.site and c.target = days.target and c.reference = days.reference and days.period = 'day'
where c.site = $site and c.rank <= most_shown_series()
order by c.rank
