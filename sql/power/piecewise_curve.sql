-- One row per turbine or farm: the constants of piecewise_power, fitted to its readings by least squares.
with bins as (
    select
        site,
        series,
        speed_bin(speed_ms) // 2 as bin,
        count(*) as n,
        avg(speed_ms) as speed_ms,
        avg(power_kw) as power_kw
    from operating_points
    group by 1, 2, 3
),

fitted as (
    select
        bins.site,
        bins.series,
        any_value(c.cut_out_ms) as cut_out_ms,
        fit_piecewise_curve_histogram(
            list(bins.speed_ms order by bins.bin), list(bins.power_kw order by bins.bin), list(bins.n order by bins.bin)
        ) as fit
    from bins
    inner join site_settings as c on bins.site = c.site
    where bins.speed_ms < c.cut_out_ms
    group by bins.site, bins.series
)

select
    site,
    series,
    fit.cut_in_ms,
    fit.crossover_ms,
    cut_out_ms,
    fit.a0,
    fit.p,
    fit.a1,
    fit.b,
    fit.c,
    fit.rmse_kw,
    fit.reason
from fitted
