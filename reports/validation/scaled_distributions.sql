-- Distribution of the measured speed, and of the best model's under its recommended scaling, over shared windows.
with sides as (
    select
        unnest(['Measured', 'Scaled model']) as side,
        unnest([p.target_speed_ms, c.factor * p.reference_speed_ms]) as speed_ms
    from lead_paired as p
    inner join recommended_calibration as c on p.site = c.site and p.target = c.target and p.reference = c.reference
    where p.site = $site and c.rank = 1
),

fits as (
    select
        side,
        count(*) as n,
        count(*) filter (where speed_ms > 0) as n_moving,
        fit_gengamma(list(speed_ms order by speed_ms)) as fit
    from sides
    group by side
),

bins as (
    select
        side,
        (floor(2 * speed_ms) + 0.5) / 2 as speed_ms,
        count(*) as n
    from sides
    group by 1, 2
)

select
    bins.side,
    bins.speed_ms,
    2 * bins.n / fits.n as density,
    fits.n_moving / fits.n * gengamma_density(bins.speed_ms, fits.fit.beta, fits.fit.q, fits.fit.k) as gengamma_density
from bins
inner join fits on bins.side = fits.side
order by 1, 2
