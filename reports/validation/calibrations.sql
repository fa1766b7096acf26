-- The four calibrations of each model against the leading measured series. The rivals of the chosen one are the others
-- of its model, and the best of each other dataset.
select
    r.label as reference,
    c.method,
    c.method = best.method and best.rank = 1 as is_best,
    c.factor,
    c.shear_exponent,
    c.roughness_m,
    c.modelled_cf,
    c.measured_cf,
    c.energy_bias_pct,
    c.normal_bias_pct,
    c.monthly_error_pct,
    best.rank = 1 or (c.method = best.method and best.rank = min(best.rank) over (partition by r.dataset)) as is_rival
from lead_calibration as c
inner join recommended_calibration as best on c.site = best.site and c.target = best.target and c.reference = best.reference
inner join site_series as r on c.site = r.site and c.reference = r.series
where c.site = $site and best.rank <= most_shown_series()
order by best.rank, list_position(['slope', 'mean', 'median', 'mode'], c.method)
