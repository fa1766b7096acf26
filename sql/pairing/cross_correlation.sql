-- One row per site, measured series, model series and lag, up to 24 windows each way: the correlation of the target
-- with the reference lag_min earlier.
with shifted as (
    select
        p.site,
        p.target,
        p.reference,
        p.reference_id,
        p.step_s,
        p.phase_s,
        t.speed_ms,
        lags.steps * p.step_s / 60 as lag_min,
        t.ts - to_seconds(lags.steps * p.step_s) as reference_ts
    from series_pairs as p
    inner join windows as t
        on p.site = t.site and p.target_id = t.series_id and p.step_s = t.step_s and p.phase_s = t.phase_s
    cross join generate_series(-24, 24) as lags (steps)
    where p.is_validation and t.speed_ms is not null
)

select
    t.site,
    t.target,
    t.reference,
    t.lag_min,
    count(*) as n,
    if(count(*) >= 3, finite(corr(t.speed_ms, r.speed_ms)), null) as r
from shifted as t
inner join windows as r
    on t.site = r.site and t.reference_id = r.series_id and t.step_s = r.step_s and t.phase_s = r.phase_s
        and t.reference_ts = r.ts
where r.speed_ms is not null
group by t.site, t.target, t.reference, t.lag_min
