-- One row per pair of clock_pairs, or only per leading pair, and month: what clock_check and clock_months share.
-- Both series are averaged over bins, and each bin remembers where the middles of its readings lie. The lag is the top
-- of the parabola through the best correlation and its two neighbours, corrected for those middles.
create macro clock_lags(leading_only) as table
with pairs as (
    select * from clock_pairs where is_leading or not leading_only
),

sides as (
    select
        s.series_id,
        sides.bin_s,
        if(s.sampling = 'instant', 0, s.step_s // 2) as middle_s,
        date_trunc('month', min(other.first_ts) - interval 1 day) as first_ts,
        last_day(max(other.last_ts) + interval 1 day) + interval 1 day as last_ts
    from (
        select bin_s, unnest([target_id, reference_id]) as series_id, unnest([reference_id, target_id]) as other_id from pairs
    ) as sides
    inner join stored_series as s on sides.series_id = s.series_id
    inner join stored_series as other on sides.other_id = other.series_id
    group by 1, 2, 3
),

means as (
    select
        r.series_id,
        s.bin_s,
        floor((epoch(r.ts) + s.middle_s) / s.bin_s)::integer as bin,
        avg(r.speed_ms) as speed_ms,
        avg(epoch(r.ts) + s.middle_s) - bin::bigint * s.bin_s as into_s,
        date_trunc('month', min(r.ts))::date as month
    from clean_readings as r
    inner join sides as s on r.series_id = s.series_id and r.ts >= s.first_ts and r.ts < s.last_ts
    where r.speed_ms is not null
    group by 1, 2, 3
),

-- A model's daily cycle is often hours out of phase, which says nothing of the clock: only the weather is compared.
bins as (
    select * replace (speed_ms - avg(speed_ms) over same_hour as speed_ms) from means
    window same_hour as (partition by series_id, bin_s, month, bin % (86400 // bin_s))
),

-- Far enough each way for any time zone.
shifted as (
    select
        *,
        unnest(generate_series(-(54000 // bin_s) - 1, 54000 // bin_s + 1))::integer as steps
    from bins
    where series_id in (select reference_id from pairs)
),

links as (
    select distinct target_id, reference_id, bin_s from pairs
),

correlations as (
    select
        p.target_id,
        p.reference_id,
        t.month,
        r.steps,
        any_value(p.bin_s) as bin_s,
        count(*) as n,
        finite(corr(t.speed_ms, r.speed_ms)) as r,
        avg(t.into_s - r.into_s) as offset_s
    from bins as t
    inner join links as p on t.series_id = p.target_id and t.bin_s = p.bin_s
    inner join shifted as r on p.reference_id = r.series_id and t.bin_s = r.bin_s and t.bin = r.bin + r.steps
    group by 1, 2, 3, 4
),

peaks as (
    select
        *,
        lag(r) over by_lag as r_before,
        lead(r) over by_lag as r_after
    from correlations
    where n * bin_s >= 5 * 86400 and r is not null
    window by_lag as (partition by target_id, reference_id, month order by steps)
    qualify row_number() over (partition by target_id, reference_id, month order by r desc, abs(steps), steps) = 1
)

select
    p.site,
    p.target,
    p.reference,
    k.month,
    round(((k.steps + (k.r_after - k.r_before) / (2 * (2 * k.r - k.r_before - k.r_after))) * k.bin_s + k.offset_s) / 60, 1)
        as lag_min,
    k.r,
    (k.n * k.bin_s / 86400)::double as shared_days
from peaks as k
inner join pairs as p on k.target_id = p.target_id and k.reference_id = p.reference_id
where 2 * k.r - k.r_before - k.r_after > 0
