-- sampling_effect for the series of a relation that has series, series_id and step_s.
create macro sampling_effect_of(chosen) as table
with graded as (
    -- The intervals nest, so a reading is graded once, by the longest interval that it begins.
    select
        s.series,
        s.step_s,
        case
            when (epoch_ms(r.ts) // 1000 % 21600 + 21600) % 21600 < s.step_s then 21600
            when (epoch_ms(r.ts) // 1000 % 10800 + 10800) % 10800 < s.step_s then 10800
            when (epoch_ms(r.ts) // 1000 % 3600 + 3600) % 3600 < s.step_s then 3600
            when (epoch_ms(r.ts) // 1000 % 1800 + 1800) % 1800 < s.step_s then 1800
            when (epoch_ms(r.ts) // 1000 % 600 + 600) % 600 < s.step_s then 600
            else s.step_s
        end as longest_s,
        speed_bin(r.speed_ms) as bin,
        count(*) as n,
        sum(r.speed_ms) as speed_sum,
        sum(r.speed_ms * r.speed_ms) as square_sum
    from clean_readings as r
    inner join query_table(chosen) as s on r.series_id = s.series_id
    where r.speed_ms is not null and s.step_s <= 21600
    group by 1, 2, 3, 4
),

spread as (
    select
        *,
        unnest(list_distinct([step_s, 600, 1800, 3600, 10800, 21600])) as interval_s
    from graded
),

sampled as (
    select
        series,
        interval_s,
        sum(n)::bigint as n,
        sum(speed_sum) / sum(n) as mean_speed_ms,
        sqrt(abs(sum(square_sum) - pow(sum(speed_sum), 2) / sum(n)) / nullif(sum(n) - 1, 0)) as sd_speed_ms,
        fit_weibull_histogram(list(speed_sum / n order by bin, longest_s), list(n order by bin, longest_s)) as fit
    from spread
    where interval_s = step_s or (interval_s % step_s = 0 and interval_s <= longest_s)
    group by series, interval_s
)

select
    * exclude (fit),
    fit.scale_ms,
    fit.shape,
    100 * (mean_speed_ms / nullif(first(mean_speed_ms) over (partition by series order by interval_s), 0) - 1)
        as mean_change_pct
from sampled
