-- One row per turbine whose output has changed for good against that of its neighbours. Each month is the median of its
-- days, so that a short stop does not count.
-- :first_month: First month at the new level.
-- :change_pct: The change, % of its output before.
-- :effect_pct: How much more the farm would have given if the turbine had been at its new level throughout, %.
-- :is_trend: Whether it came gradually.
with levels as (
    select
        d.site,
        d.turbine_id,
        d.day,
        m.asset,
        m.farm_share,
        d.power_kw / m.farm_share as level_kw,
        count(*) over one_day as n_turbines,
        median(level_kw) over others as others_kw
    from turbine_days as d
    inner join farm_members as m on d.turbine_id = m.series_id
    where d.coverage >= least_normal_day_share()
    window
        one_day as (partition by d.site, d.day),
        others as (partition by d.site, d.day rows between unbounded preceding and unbounded following exclude current row)
    qualify n_turbines > 1 and others_kw > least_compared_load() * m.peak_kw / m.farm_share
),

months as (
    select
        site,
        turbine_id,
        any_value(asset) as turbine,
        any_value(farm_share) as farm_share,
        max(n_turbines) as n_turbines,
        date_trunc('month', day)::date as month,
        median(level_kw / others_kw) as ratio,
        sum(others_kw) as weight
    from levels
    group by site, turbine_id, month
    having count(*) >= least_compared_days()
),

changes as (
    select
        site,
        any_value(turbine) as turbine,
        any_value(farm_share) as farm_share,
        max(n_turbines) as n_turbines,
        max(month) as last_month,
        unnest([find_turbine_change(list(month order by month), list(ratio order by month), list(weight order by month))])
            as found
    from months
    group by site, turbine_id
)

select
    site,
    turbine,
    found.first_month,
    found.change_pct,
    found.effect_pct * farm_share as effect_pct,
    found.is_trend
from changes
-- Of two turbines, the one that seems to gain is only the mirror of the one that loses. Of more, a short gain may be the
-- wind that stopped neighbours leave to it.
where found.change_pct < 0 or (n_turbines > 2 and date_diff('month', found.first_month, last_month) + 1 >= least_gain_months())
-- Among few turbines, a change in one shows in the others as a smaller change the other way.
qualify
    found.change_pct / arg_max(found.change_pct, abs(found.change_pct)) over (partition by site)
    not between -2 / (n_turbines - 1) and 0
