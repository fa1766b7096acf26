-- One row per site, measured series, model series and lag, up to 24 windows each way: the correlation of the target
-- with the reference lag_min earlier, among the windows they share.
with shifted as (
    select
        w.site,
        w.target,
        w.reference,
        w.target_speed_ms,
        lags.steps * w.step_s as lag_s,
        epoch_us(w.ts) - 1000000 * lag_s as reference_us
    from validation_windows as w
    cross join generate_series(-24, 24) as lags (steps)
)

select
    t.site,
    t.target,
    t.reference,
    t.lag_s / 60 as lag_min,
    count(*) as n,
    if(count(*) >= 3, finite(corr(t.target_speed_ms, r.reference_speed_ms)), null) as r
from shifted as t
inner join validation_windows as r
    on t.site = r.site and t.target = r.target and t.reference = r.reference and t.reference_us = epoch_us(r.ts)
group by t.site, t.target, t.reference, t.lag_s
