-- One row per site, measured series, model series (both of variability_series) and month that is complete in both.
with months as (
    select
        s.site,
        s.series,
        s.is_measured,
        s.min_coverage,
        m.month,
        m.mean_speed_ms
    from monthly as m
    inner join variability_series as s on m.series = s.series
    where m.coverage >= s.min_coverage - 1e-9 and m.mean_speed_ms is not null
)

select
    t.site,
    t.series as target,
    r.series as reference,
    t.month,
    t.mean_speed_ms as target_speed_ms,
    r.mean_speed_ms as reference_speed_ms,
    t.min_coverage
from months as t
inner join months as r on t.site = r.site and t.month = r.month
where t.is_measured and not r.is_measured
