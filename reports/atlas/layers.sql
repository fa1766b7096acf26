-- Each height, level and member of the dataset. Means and medians are over its points, unweighted.
select
    p.layer,
    count(*) as n_points,
    count(p.lat) > 16 as is_mapped,
    min(p.first_ts) as first_ts,
    max(p.last_ts) as last_ts,
    max(p.step_s) as step_s,
    bool_or(p.sampling = 'mean') as is_averaged,
    bool_or(p.attributes['vector_mean'] is not null) as is_vector_mean,
    bool_or(p.attributes['summarised'] is not null) as is_summarised,
    sum(m.n)::bigint as n,
    min(m.n) as least_n,
    max(m.n) as most_n,
    (max(m.n) * max(p.step_s)) / 86400 as days,
    avg(m.mean_speed_ms) as mean_speed_ms,
    min(m.mean_speed_ms) as lowest_speed_ms,
    max(m.mean_speed_ms) as highest_speed_ms,
    first(p.asset order by m.mean_speed_ms desc, p.series) as windiest,
    avg(m.mean_speed_ms) filter (where p.surface = 'land') as land_speed_ms,
    avg(m.mean_speed_ms) filter (where p.surface = 'sea') as sea_speed_ms,
    avg(m.power_density_w_m2) as power_density_w_m2,
    median(m.cv_pct) as cv_pct,
    median(f.shape) as shape,
    max(abs(m.r_uv)) as strongest_r_uv,
    count(m.u_mean_ms) as n_with_direction,
    count(f.shape) as n_fitted,
    min(f.reason) as fit_reason,
    count(a.sd_speed_ms) as n_with_anomalies,
    median(a.cycle_share_pct) as cycle_share_pct,
    min(a.reason) as anomaly_reason,
    -- Kurtosis takes four values.
    most_n >= 4 as has_shape
from atlas_points as p
inner join wind_moments as m on p.series = m.series and m.basis = 'wind'
inner join wind_moments as a on p.series = a.series and a.basis = 'anomaly'
inner join distribution_fits as f on p.series = f.series and f.basis = 'wind'
where p.dataset = $dataset
group by p.layer, p.layer_rank
order by p.layer_rank
