-- One row per series with a speed, and basis: the moments of its speed and of its components, and its power density.
-- The anomaly row holds those of the speed, u and v, each less its own seasonal and daily cycle.
-- :n: Valid speeds.
-- :n_vectors: Valid speeds that have a direction or are calm.
-- :sd_speed_ms: Sample standard deviation of the speed, m/s.
-- :log_speed_mean: Mean of ln(speed in m/s), over the speeds above zero.
-- :log_speed_sd: Standard deviation of ln(speed).
-- :cv_pct: Standard deviation over mean speed, %.
-- :power_density_w_m2: Half the mean cubed speed times the reference air density (the standard one on a pressure level), W/m².
with anomalies as (
    select
        w.series,
        w.speed_sums as wind_sums,
        a.* exclude (series, basis),
        case
            when a.speed_sums[1] >= 0.9 * w.speed_sums[1] then null
            when merged.series is not null then 'its files were summarised in several runs: name them all in one --files'
            else 'the seasonal and daily cycle needs three years of records'
        end as reason
    from atlas_sums as w
    left join atlas_sums as a on w.series = a.series and a.basis = 'anomaly'
    left join (select distinct series from summarised_series where not is_only_run) as merged on w.series = merged.series
    where w.basis = 'wind' and w.speed_sums[1] > 0
),

judged as (
    select * from atlas_sums
    where basis = 'wind' and speed_sums[1] > 0
    union all by name
    select
        * replace (
            if(reason is null, speed_sums, null) as speed_sums,
            if(reason is null, u_sums, null) as u_sums,
            if(reason is null, v_sums, null) as v_sums
        ),
        'anomaly' as basis
    from anomalies
),

described as (
    select
        *,
        sample_moments(speed_sums) as speed,
        sample_moments(u_sums) as u,
        sample_moments(v_sums) as v
    from judged
)

select
    d.series,
    d.basis,
    d.speed_sums[1]::bigint as n,
    d.u_sums[1]::bigint as n_vectors,
    -- Anomalies sum to zero, but for rounding.
    if(d.basis = 'wind', d.speed.mean, 0 * d.speed_sums[1]) as mean_speed_ms,
    d.speed.sd as sd_speed_ms,
    if(d.basis = 'wind', finite(100 * d.speed.sd / d.speed.mean), null) as cv_pct,
    d.speed.skewness as speed_skewness,
    d.speed.kurtosis as speed_kurtosis,
    if(d.basis = 'wind', d.u.mean, 0 * abs(d.u.mean)) as u_mean_ms,
    d.u.sd as u_sd_ms,
    d.u.skewness as u_skewness,
    d.u.kurtosis as u_kurtosis,
    if(d.basis = 'wind', d.v.mean, 0 * abs(d.v.mean)) as v_mean_ms,
    d.v.sd as v_sd_ms,
    d.v.skewness as v_skewness,
    d.v.kurtosis as v_kurtosis,
    (d.uv_sum / d.u_sums[1] - d.u.mean * d.v.mean) / sqrt(central_moment(d.u_sums, 2) * central_moment(d.v_sums, 2))
        as r_uv,
    if(d.basis = 'wind', 0.5 * d.speed_sums[4] / d.speed_sums[1], null) * coalesce(
        1.225 * pow(s.level_hpa / 1013.25, 1 - 1 / 5.25588), c.air_density_kg_m3, defaults.air_density_kg_m3
    ) as power_density_w_m2,
    -- Each mean that is subtracted takes a degree of freedom: N years of pure noise would seem 1/N cycle.
    case
        when d.basis = 'anomaly' and d.reason is null and central_moment(d.wind_sums, 2) > 0
            then greatest(100 - 100 * d.speed_sums[3] / (d.speed_sums[1] - d.n_slots) / central_moment(d.wind_sums, 2), 0)
    end as cycle_share_pct,
    d.log_sums[2] / nullif(d.log_sums[1], 0) as log_speed_mean,
    sqrt(central_moment(d.log_sums, 2)) as log_speed_sd,
    d.reason
from described as d
inner join series as s on d.series = s.series
cross join default_settings as defaults
left join site_settings as c on s.site = c.site
