-- One row per site, ordered pair of its series and period: how closely their speeds agree. The line is
-- target = slope × reference + intercept. It and r need three points and some variation.
-- :n: Windows, days, months or years that both series have.
with points as (
    select
        site,
        target,
        reference,
        'native' as period,
        target_speed_ms as y,
        reference_speed_ms as x
    from paired
    union all
    select
        p.site,
        p.target,
        p.reference,
        t.period,
        t.mean_speed_ms,
        r.mean_speed_ms
    from series_pairs as p
    inner join complete_periods as t on p.site = t.site and p.target_id = t.series_id
    inner join complete_periods as r
        on p.site = r.site and p.reference_id = r.series_id and t.period = r.period and t.period_start = r.period_start
),

moments as (
    select
        site,
        target,
        reference,
        period,
        count(*) as n,
        count(*) >= 3 and max(x) - min(x) > 1e-9 as has_line,
        if(has_line and max(y) - min(y) > 1e-9, finite(corr(y, x)), null) as r,
        if(has_line, finite(regr_slope(y, x)), null) as slope,
        if(has_line, finite(regr_intercept(y, x)), null) as intercept,
        avg(x - y) as bias_ms,
        avg(abs(x - y)) as mad_ms,
        sqrt(avg((x - y) * (x - y))) as rmse_ms
    from points
    group by site, target, reference, period
)

select
    m.* exclude (has_line),
    p.distance_km
from moments as m
inner join series_pairs as p on m.site = p.site and m.target = p.target and m.reference = p.reference
