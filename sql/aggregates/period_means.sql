-- One row per series and calendar 'day', 'month' or 'year': what daily, monthly and annual share.
create macro period_means(unit) as table
with sums as (
    select
        s.series,
        date_trunc(unit, r.ts)::date as period_start,
        count(r.speed_ms) as n,
        sum(reading_seconds(r.ts, s.step_s)) filter (where r.speed_ms is not null) as speed_s,
        sum(reading_seconds(r.ts, s.step_s) * coalesce(r.reporting_share, 1)) filter (where r.power_kw is not null)
            as power_s,
        avg(r.speed_ms) as mean_speed_ms,
        avg(r.power_kw) as mean_power_kw,
        sum(r.measured_power_kw * reading_seconds(r.ts, s.step_s)) / 3.6e6 as energy_mwh,
        any_value(s.rated_kw) as rated_kw,
        any_value(s.min_coverage) as min_coverage,
        any_value(s.step_s) as step_s
    from clean_readings as r
    inner join series as s on r.series_id = s.series_id
    group by 1, 2
),

shares as (
    select
        *,
        date_diff('second', period_start::timestamp, period_start + ('1 ' || unit)::interval) as period_s
    from sums
)

select
    series,
    period_start,
    n,
    least(coalesce(speed_s / period_s, 0), 1)::double as coverage,
    coalesce(speed_s / period_s >= min_coverage - 1e-9, false) as complete,
    mean_speed_ms,
    least(coalesce(power_s / period_s, 0), 1)::double as power_coverage,
    mean_power_kw,
    mean_power_kw / rated_kw as capacity_factor,
    energy_mwh
from shares
where coalesce(reading_seconds(period_start, step_s), 0) <= period_s
