-- One row per site, turbine type, wind source and window that has both wind and power, in the months that such windows
-- cover well enough. Readings are weighted by their overlap, as in windows. A window that reaches into two months is
-- left out, so that no month's power is in another's.
-- :ts: Start of the window, UTC.
-- :speed_ms: Speed of the wind source, m/s.
-- :nacelle_speed_ms: Mean nacelle speed of the type, m/s.
-- :power_kw: Power of all the turbines of the type, stops included, kW.
with sides as (
    select
        s.site,
        s.turbine_model,
        s.wind_source,
        s.rank,
        s.kind,
        s.step_s,
        s.phase_s,
        side.is_turbines,
        s.series_id,
        if(side.is_turbines, s.turbines.step_s, w.step_s) as own_s,
        if(side.is_turbines, s.turbines.phase_s, w.phase_s) as own_phase_s,
        if(not side.is_turbines and w.sampling = 'instant' and s.step_s < shortest_month_s(), w.step_s // 2, 0) as lead_s,
        (side.is_turbines or w.on_grid) and s.step_s % own_s = 0 and (s.phase_s - own_phase_s) % own_s = 0 as is_aligned,
        date_trunc('month', s.turbines.first_ts)::timestamp - to_seconds(s.step_s) as first_ts,
        s.turbines.last_ts + to_seconds(2 * s.step_s) as last_ts,
        unnest(if(is_aligned or s.step_s >= shortest_month_s(), [0], [0, 1])) as part
    from energy_sources as s
    left join stored_series as w on s.series_id = w.series_id
    cross join (values (true), (false)) as side (is_turbines)
),

stacked as (
    select
        g.site,
        g.rank,
        g.step_s,
        g.phase_s,
        g.own_s,
        g.part,
        r.ts,
        if(g.kind = 'nacelle', r.speed_ms, null) as speed_ms,
        r.speed_ms as nacelle_speed_ms,
        r.power_kw
    from energy_records as r
    inner join sides as g on r.site = g.site and r.turbine_model = g.turbine_model and g.is_turbines
    union all
    select g.site, g.rank, g.step_s, g.phase_s, g.own_s, g.part, r.ts - to_seconds(g.lead_s), r.speed_ms, null, null
    from clean_readings as r
    inner join sides as g on r.series_id = g.series_id and r.ts between g.first_ts and g.last_ts and not g.is_turbines
),

weighted as (
    select
        *,
        epoch_us(ts) // 1000000 as start_s,
        ((start_s - phase_s) % step_s + step_s) % step_s as into_s,
        if(step_s < shortest_month_s(), start_s - into_s + part * step_s, epoch(date_trunc('month', ts))::bigint) as window_s,
        case
            when step_s >= shortest_month_s() then reading_seconds(ts, own_s)
            when part = 0 then least(own_s, step_s - into_s)
            else greatest(into_s + own_s - step_s, 0)
        end as weight
    from stacked
),

sums as (
    select
        site,
        rank,
        make_timestamp(window_s * 1000000) as ts,
        weighted_mean(speed_ms, weight) as speed_ms,
        weighted_mean(nacelle_speed_ms, weight) as nacelle_speed_ms,
        weighted_mean(power_kw, weight) as power_kw,
        least(sum(if(speed_ms is null, 0, weight)), sum(if(power_kw is null, 0, weight))) as paired_s,
        sum(if(nacelle_speed_ms is null, 0, weight)) as nacelle_s
    from weighted
    group by site, rank, window_s
),

counted as (
    select
        sums.*,
        s.turbine_model,
        s.wind_source,
        reading_seconds(sums.ts, s.step_s) as length_s,
        c.min_coverage * length_s - 1e-6 as needed_s,
        date_trunc('month', sums.ts + to_seconds(length_s // 2))::date as month
    from sums
    inner join sides as s on sums.site = s.site and sums.rank = s.rank and s.is_turbines and s.part = 0
    inner join site_settings as c on sums.site = c.site
    where sums.paired_s >= needed_s
    qualify sum(length_s) over (partition by sums.site, sums.rank, month) >= c.min_coverage * 86400 * day(last_day(month))
)

select
    site,
    turbine_model,
    wind_source,
    month,
    ts,
    speed_ms,
    if(nacelle_s >= needed_s, nacelle_speed_ms, null) as nacelle_speed_ms,
    power_kw
from counted
where ts >= month and ts + to_seconds(length_s) <= month + interval 1 month
