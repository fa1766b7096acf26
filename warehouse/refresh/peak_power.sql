-- Finds each turbine's usual full output in each block. It stands in for an unknown rating in thresholds and weights.

delete from windetl_store.block_peaks
where site = $site and block not in (
    select b.block from refresh_blocks as b
    where b.from_ts >= getvariable('refresh_to') or b.to_ts <= getvariable('refresh_from')
);

insert into windetl_store.block_peaks by name
with levels as (
    select
        r.series_id,
        block_of(r.ts, getvariable('refresh_first'), getvariable('refresh_n')) as block,
        round(r.power_kw, case when r.power_kw < 10 then 3 when r.power_kw < 100 then 1 else 0 end) as power_kw,
        count(*) as n
    from readings as r
    inner join refresh_groups as b on r.series_id = b.series_id
    where
        r.ts >= getvariable('refresh_from') and r.ts < getvariable('refresh_to')
        and r.power_kw >= 0.001 and usable(given_bits(r.flag_bits), 'power')
    group by all
),

steps as (
    select
        *,
        -- Real output has no gap of a factor of two near its top: what lies beyond one is a fault code.
        power_kw > 2 * lag(power_kw) over upwards
        and sum(n) over upwards - n >= 0.98 * sum(n) over (partition by series_id, block) as is_gap
    from levels
    window upwards as (partition by series_id, block order by power_kw)
),

real_levels as (
    select * from steps
    qualify not coalesce(bool_or(is_gap) over (partition by series_id, block order by power_kw), false)
),

top_levels as (
    select * from real_levels
    qualify
        sum(n) over (partition by series_id, block order by power_kw) >= 0.999 * sum(n) over (partition by series_id, block)
)

select $site as site, series_id, block, min(power_kw) as peak_kw from top_levels
group by series_id, block;

update stored_series set peak_kw = peaks.peak_kw
from (
    select b.series_id, max(p.peak_kw) as peak_kw
    from refresh_groups as b
    left join windetl_store.block_peaks as p on b.series_id = p.series_id
    group by b.series_id
) as peaks
where stored_series.series_id = peaks.series_id;
