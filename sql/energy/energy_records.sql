-- One row per site, turbine type and time: the turbines of the type as one series, by the rules of farm_records.
-- :speed_ms: Mean of the turbines' valid speeds, m/s.
-- :power_kw: Their power, stops included, kW. A turbine without data is filled from the others by its usual share.
with types as (
    select * from energy_types
),

turbines as (
    select
        t.site,
        t.turbine_model,
        t.series_id,
        t.step_s / y.step_s as weight,
        weight * t.farm_share / y.farm_share as share,
        y.step_s,
        y.phase_s
    from energy_turbines as t
    inner join types as y on t.site = y.site and t.turbine_model = y.turbine_model
    where y.farm_id is null
)

-- A type that is the whole farm is stored already.
select
    y.site,
    y.turbine_model,
    r.ts,
    r.speed_ms,
    r.power_kw
from clean_readings as r
inner join types as y on r.series_id = y.farm_id
union all
select
    t.site,
    t.turbine_model,
    if(t.step_s < shortest_month_s(), window_start(r.ts, t.step_s, t.phase_s), date_trunc('month', r.ts)::timestamp),
    weighted_mean(r.speed_ms, t.weight),
    finite(sum(r.power_kw * t.weight) / sum(if(r.power_kw is null, 0, t.share)))
from member_readings as r
inner join turbines as t on r.series_id = t.series_id
group by 1, 2, 3
