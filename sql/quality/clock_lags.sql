-- One row per pair of clock_pairs, or only per leading pair, and month: what clock_check and clock_months share.
-- Both series are averaged over bins, and each bin remembers where the middles of its readings lie. The lag is the top
-- of the parabola through the best correlation and its two neighbours, corrected for those middles.
create macro clock_lags(leading_only) as table
with pairs as not materialized (
    select * from clock_pairs where is_leading or not leading_only
),

-- Each series with the whole months that it is needed for. A reference reaches beyond them, as far as any time zone.
sides as (
    select
        sides.site,
        s.series_id,
        sides.bin_s,
        if(s.sampling = 'instant', 0, s.step_s // 2) as middle_s,
        if(s.kind in ('model', 'interpolated'), 54000 // sides.bin_s + 1, 0) as reach,
        date_trunc('month', min(greatest(s.first_ts, other.first_ts)))::timestamp as first_ts,
        last_day(max(least(s.last_ts, other.last_ts))) + interval 1 day as last_ts
    from (
        select site, bin_s, unnest([target_id, reference_id]) as series_id, unnest([reference_id, target_id]) as other_id
        from pairs
    ) as sides
    inner join stored_series as s on sides.series_id = s.series_id
    inner join stored_series as other on sides.other_id = other.series_id
    group by 1, 2, 3, 4, 5
),

bins as (
    select
        s.site,
        r.series_id,
        s.bin_s,
        floor((epoch(r.ts) + s.middle_s) / s.bin_s)::integer as bin,
        avg(r.speed_ms) as speed_ms,
        avg(epoch(r.ts) + s.middle_s) - bin::bigint * s.bin_s as into_s
    from clean_readings as r
    inner join sides as s
        on r.series_id = s.series_id and r.ts between s.first_ts - interval 1 day and s.last_ts + interval 1 day
    where r.speed_ms is not null
    group by 1, 2, 3, 4
),

places as (
    select
        * exclude (month),
        month::date as month,
        unnest(range(
            floor(epoch(month) / bin_s)::integer - reach, floor(epoch(month + interval 1 month) / bin_s)::integer + reach
        ))::integer as bin
    from (select site, series_id, bin_s, reach, unnest(range(first_ts, last_ts, interval 1 month)) as month from sides)
),

-- A model's daily cycle is often hours out of phase, which says nothing of the clock: only the weather is compared.
anomalies as (
    select
        p.*,
        b.into_s,
        b.speed_ms - avg(b.speed_ms) over (partition by p.site, p.series_id, p.bin_s, p.month, p.bin % (86400 // p.bin_s))
            as speed_ms
    from places as p
    left join bins as b on p.site = b.site and p.series_id = b.series_id and p.bin_s = b.bin_s and p.bin = b.bin
),

-- Each month as one list with a place for every bin, so that a lag is a slice and a correlation a few dot products.
lists as (
    select
        site,
        series_id,
        bin_s,
        month,
        reach,
        avg(into_s) as into_s,
        list(speed_ms order by bin) as speeds
    from anomalies
    group by site, series_id, bin_s, month, reach
),

terms as not materialized (
    select
        * exclude (speeds),
        list_transform(speeds, lambda v: (v is not null)::double) as ones,
        list_transform(speeds, lambda v: coalesce(v, 0)) as vals,
        list_transform(speeds, lambda v: coalesce(v * v, 0)) as squares
    from lists
),

-- Left joins, which DuckDB does not reorder: it takes each side for one row, and might pair all the lists first.
shifts as (
    select
        p.site,
        p.target,
        p.reference,
        t.month,
        p.bin_s,
        t.into_s - r.into_s as offset_s,
        t.ones as t_ones,
        t.vals as t_vals,
        t.squares as t_squares,
        r.ones,
        r.vals,
        r.squares,
        r.reach,
        unnest(generate_series(-r.reach, r.reach)) as steps
    from pairs as p
    left join terms as t on p.site = t.site and p.target_id = t.series_id and p.bin_s = t.bin_s
    left join terms as r on p.site = r.site and p.reference_id = r.series_id and p.bin_s = r.bin_s and t.month = r.month
),

sums as (
    select
        site,
        target,
        reference,
        month,
        bin_s,
        steps,
        offset_s,
        list_dot_product(t_ones, ones[1 + reach - steps:-1 - reach - steps]) as n,
        list_dot_product(t_vals, ones[1 + reach - steps:-1 - reach - steps]) as x,
        list_dot_product(t_ones, vals[1 + reach - steps:-1 - reach - steps]) as y,
        list_dot_product(t_squares, ones[1 + reach - steps:-1 - reach - steps]) as xx,
        list_dot_product(t_ones, squares[1 + reach - steps:-1 - reach - steps]) as yy,
        list_dot_product(t_vals, vals[1 + reach - steps:-1 - reach - steps]) as xy
    from shifts
),

correlations as (
    select
        *,
        if(least(n * xx - x * x, n * yy - y * y) > 1e-6, (n * xy - x * y) / sqrt((n * xx - x * x) * (n * yy - y * y)), null) as r
    from sums
),

peaks as (
    select
        *,
        lag(r) over by_lag as r_before,
        lead(r) over by_lag as r_after
    from correlations
    where n * bin_s >= 5 * 86400 and r is not null
    window by_lag as (partition by site, target, reference, month order by steps)
    qualify row_number() over (partition by site, target, reference, month order by r desc, abs(steps), steps) = 1
)

select
    k.site,
    k.target,
    k.reference,
    k.month,
    round(((k.steps + (k.r_after - k.r_before) / (2 * (2 * k.r - k.r_before - k.r_after))) * k.bin_s + k.offset_s) / 60, 1)
        as lag_min,
    k.r,
    k.n * k.bin_s / 86400 as shared_days
from peaks as k
where 2 * k.r - k.r_before - k.r_after > 0
