-- One row per turbine or mast series, yardstick and month with ten complete days of wind: the median ratio of its daily
-- mean speed to the yardstick's, against its usual ratio. The neighbours' yardstick is the median of the site's sensors,
-- each scaled to its usual level, so that one bad sensor does not move it; with two sensors it is the other one.
-- A reanalysis whose days correlate with the sensor's at under 0.5 is no yardstick.
with members as (
    select
        s.site,
        s.series,
        s.is_measured
    from site_series as s
    left join (
        select site, min(first_ts) as first_ts, max(last_ts) as last_ts from series
        where kind in ('turbine', 'mast')
        group by site
    ) as measured on s.site = measured.site
    where s.kind != 'farm' and not s.is_spare and s.step_s <= 86400
    qualify s.is_measured or row_number() over (
        partition by s.site, s.is_measured
        order by
            date_diff('month', greatest(s.first_ts, measured.first_ts), least(s.last_ts, measured.last_ts)) desc, s.rank
    ) = 1
),

days as (
    select m.*, d.day, d.mean_speed_ms as speed_ms
    from daily as d
    inner join members as m on d.series = m.series
    where d.complete and d.mean_speed_ms > 0
),

shares as (
    select
        *,
        speed_ms / median(speed_ms) over (partition by site, day) as share,
        count(*) over (partition by site, day) as n_sensors
    from days
    where is_measured
),

levelled as (
    select
        *,
        speed_ms / median(if(n_sensors > 1, share, null)) over (partition by site, series) as level_ms
    from shares
),

ratios as (
    select
        site,
        series,
        day,
        'neighbours' as yardstick,
        level_ms as own_ms,
        if(n_sensors = 2, sum(level_ms) over one_day - level_ms, median(level_ms) over one_day) as other_ms
    from levelled
    where n_sensors > 1
    window one_day as (partition by site, day)
    union all
    select t.site, t.series, t.day, 'reanalysis', t.speed_ms, r.speed_ms
    from days as t
    inner join days as r on t.site = r.site and t.day = r.day
    where t.is_measured and not r.is_measured
    qualify finite(corr(t.speed_ms, r.speed_ms) over (partition by t.site, t.series)) >= 0.5
),

months as (
    select
        site,
        series,
        yardstick,
        date_trunc('month', day)::date as month,
        median(own_ms / other_ms) as ratio
    from ratios
    where own_ms + other_ms >= 6
    group by all
    having count(*) >= 10
)

select
    site,
    series,
    yardstick,
    month,
    100 * (ratio / median(ratio) over (partition by site, series, yardstick) - 1) as ratio_change_pct
from months
