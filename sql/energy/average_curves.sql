-- One row per site, turbine type, wind source and 0.5 m/s bin: the average of all its months' effective curves, and the
-- cubic fitted to them. The estimate of a month uses the same curves without that month.
-- :n_months: Months that have the bin.
-- :cubic_kw: Power of the cubic at mean_speed_ms, kW.
with bins as (
    select
        site,
        turbine_model,
        wind_source,
        bin_ms,
        count(*) as n_months,
        avg(mean_speed_ms) as mean_speed_ms,
        avg(mean_power_kw) as mean_power_kw
    from effective_curves
    group by site, turbine_model, wind_source, bin_ms
),

fitted as (
    select
        site,
        turbine_model,
        wind_source,
        list(bin_ms order by bin_ms) as bins_ms,
        list(n_months order by bin_ms) as counts,
        list(mean_speed_ms order by bin_ms) as speeds_ms,
        list(mean_power_kw order by bin_ms) as powers_kw,
        fit_cubic_curve(speeds_ms, powers_kw, counts) as cubics_kw
    from bins
    group by site, turbine_model, wind_source
)

select
    site,
    turbine_model,
    wind_source,
    unnest(bins_ms) as bin_ms,
    unnest(counts) as n_months,
    unnest(speeds_ms) as mean_speed_ms,
    unnest(powers_kw) as mean_power_kw,
    unnest(cubics_kw) as cubic_kw
from fitted
