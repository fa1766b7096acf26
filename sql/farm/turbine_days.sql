-- One row per turbine of a farm and day with power.
-- :power_kw: Mean power, stops included, kW.
-- :normal_kw: Mean power in normal operation, kW.
-- :coverage: Share of the day that has power.
-- :normal_coverage: Share of the day in normal operation.
select
    site,
    turbine_id,
    ts::date as day,
    avg(power_kw) as power_kw,
    avg(if(is_omitted, 0, normal_power_kw)) as normal_kw,
    least(sum(step_s) / 86400, 1) as coverage,
    least(coalesce(sum(step_s) filter (where normal_power_kw is not null or is_omitted), 0) / 86400, 1) as normal_coverage
from member_readings as r
where r.power_kw is not null
group by site, turbine_id, day
