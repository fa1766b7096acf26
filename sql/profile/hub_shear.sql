-- One row per site whose mast has two heights or more: the shear that takes its wind to the hub. Unlike mast_shear, it
-- is fitted to all the sensors of up to four heights, with their faults and the tower's shadow left out.
-- :series: The leading sensor.
-- :n: Times at which all the heights read above 3 m/s.
-- :shear_exponent: Slope of log speed on log height.
-- :shear_sd: Standard deviation of pair_exponents; NULL for one pair.
-- :pair_exponents: The exponent between each two neighbouring sensors of a boom, from the lowest.
select
    site,
    series,
    n,
    regr_slope(ln(mean_speed_ms), ln(height_m)) as shear_exponent,
    list_stddev_samp(pair_exponents) as shear_sd,
    pair_exponents
from (select site, series, len(fit.profile_ts_s) as n, fit.pair_exponents, unnest(fit.profile, max_depth := 2) from mast_fit)
group by site, series, n, pair_exponents
