-- One row per unit_id, month and level at which the load_share of a relation piles up although its speed_ms rises on.
-- knee_ms is the mean speed just below the level, and reach how far from it the pile spreads. The relation also gives step_s.
create macro plateaus(unit_loads) as table
with bins as (
    select
        unit_id,
        month,
        round(load_share / plateau_bin_share())::integer as bin,
        count(*) as n,
        sum(load_share) as load_sum,
        sum(speed_ms) as speed_sum,
        any_value(step_s) as step_s
    from query_table(unit_loads)
    where speed_ms is not null and load_share > producing_share() and step_s <= longest_sharp_step_s()
    group by unit_id, month, bin
)

select
    unit_id,
    month,
    sum(load_sum) over at_level / sum(n) over at_level as load_share,
    sum(speed_sum) over below / sum(n) over below as knee_ms,
    if(sum(n) over at_level >= sharp_plateau_share() * sum(n) over around, 1.5 * plateau_bin_share(), plateau_tolerance())
        as reach
from bins
window
    at_level as (partition by unit_id, month order by bin range between 1 preceding and 1 following),
    around as (partition by unit_id, month order by bin range between 3 preceding and 3 following),
    below as (partition by unit_id, month order by bin range between 20 preceding and 3 preceding)
qualify
    n = max(n) over at_level
    and sum(n) over at_level >= greatest(least_still_readings(), 3600 * least_plateau_hours() / step_s)
    and sum(n) over at_level / 3 >= least_plateau_density() * sum(n) over below / 18
    and sum(speed_sum) over at_level / sum(n) over at_level - knee_ms >= least_plateau_wind_ms()
