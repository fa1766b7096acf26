-- One row per site whose wind shares six complete months with a reanalysis: how that is brought to the hub and to
-- 10-minute means. Of the leading series of the datasets, it is a long one that correlates best by the hour.
-- :r: Correlation by the hour.
-- :slope: Standard deviation of the hourly wind at the hub over the reanalysis's. A regression would flatten the storms.
-- :mean_speed_ms: Mean of the whole reanalysis on that line, m/s.
with sources as (
    select * from conditions_sources
    where step_s <= 3600 and shear_factor is not null
),

speeds as (
    select series_id, make_timestamp(1000000 * unnest(fit.ts_s)) as ts, unnest(fit.speed_ms) as speed_ms from mast_fit
    union all
    select r.series_id, r.ts, r.speed_ms from clean_readings as r
    semi join sources as s on r.series_id = s.series_id and s.kind = 'farm'
    where r.speed_ms is not null
),

means as (
    select
        s.site,
        window_start(w.ts, s.window_s, 0) as start_ts,
        avg(w.speed_ms * s.shear_factor) as speed_ms,
        sum(s.step_s) as seconds
    from speeds as w
    inner join sources as s on w.series_id = s.series_id
    group by 1, 2
),

hours as (
    select site, date_trunc('hour', start_ts) as ts, avg(speed_ms) as mean_ms, max(speed_ms) as max_ms, sum(seconds) as seconds
    from means
    group by 1, 2
),

-- Every hour of the site, with the reanalysis where that has a value.
paired as (
    select y.site, y.series_id, y.step_s, h.ts, h.mean_ms, h.max_ms, h.seconds, r.speed_ms as model_ms
    from hours as h
    inner join yield_references as y on h.site = y.site and y.rank = 1 and y.step_s <= longest_extreme_step_s()
    left join clean_readings as r on y.series_id = r.series_id and h.ts = date_trunc('hour', r.ts)
),

months as (
    select
        p.site,
        p.series_id,
        date_trunc('month', p.ts)::date as month,
        max(p.max_ms) as measured_ms,
        max(p.model_ms) as model_ms
    from paired as p
    inner join sources as s on p.site = s.site
    group by 1, 2, 3
    having
        least(sum(p.seconds), count(p.model_ms) * any_value(p.step_s))
        >= any_value(s.min_coverage) * 86400 * day(last_day(any_value(p.ts)))
),

lines as (
    select
        site,
        series_id,
        finite(corr(mean_ms, model_ms)) as r,
        stddev_pop(mean_ms) / stddev_pop(model_ms) as slope,
        avg(mean_ms) - slope * avg(model_ms) as offset_ms
    from paired
    where model_ms is not null
    group by site, series_id
),

best as (
    select l.*, y.series, y.label, y.step_s, m.months
    from lines as l
    inner join yield_references as y on l.site = y.site and l.series_id = y.series_id
    inner join (
        select site, series_id, list({ 'month': month, 'measured': measured_ms, 'model': model_ms } order by month) as months
        from months
        group by site, series_id
    ) as m on l.site = m.site and l.series_id = m.series_id
    where len(m.months) >= least_storm_months() and l.r > 0
    qualify row_number() over (
        partition by l.site
        order by date_diff('month', y.first_ts, y.last_ts) >= 12 * least_extreme_years() - 1 desc, l.r desc, y.series
    ) = 1
),

records as (
    select b.site, list(epoch(r.ts)) as seconds, list(b.offset_ms + b.slope * r.speed_ms) as speeds
    from clean_readings as r
    inner join best as b on r.series_id = b.series_id
    where r.speed_ms is not null
    group by b.site
),

corrected as (
    select
        b.*,
        list_avg(records.speeds) as mean_speed_ms,
        unnest([spectral_factors(records.seconds, records.speeds, b.step_s, [600, s.window_s])]) as factors
    from best as b
    inner join records on b.site = records.site
    inner join sources as s on b.site = s.site
)

select
    site,
    series,
    label,
    r,
    slope,
    offset_ms,
    mean_speed_ms,
    factors[1] as spectral_factor,
    list_transform(corrected.months, lambda m: {
        'month': m.month, 'measured_ms': m.measured, 'modelled_ms': factors[2] * (offset_ms + slope * m.model)
    }) as months,
    list_avg(list_transform(corrected.months, lambda m: m.measured))
    / (factors[2] * (offset_ms + slope * list_avg(list_transform(corrected.months, lambda m: m.model)))) as storm_ratio
from corrected
