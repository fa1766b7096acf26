-- Measured power as a share of full power, as a running mean over a week, for the leading turbines and the farm.
with days as (
    select
        s.label,
        s.rank,
        d.day,
        d.power_coverage,
        d.mean_power_kw / coalesce(s.rated_kw, s.peak_kw) as load_share
    from daily as d
    inner join site_series as s on d.series = s.series
    where s.site = $site and s.kind in ('farm', 'turbine') and s.rank <= most_shown_series() and not s.is_spare
)

select
    label,
    rank = min(rank) over () as is_lead,
    day,
    case
        when sum(power_coverage) over week >= 3.5
            then 100 * sum(load_share * power_coverage) over week / sum(power_coverage) over week
    end as load_pct
from days
window week as (partition by label order by day range between interval 3 days preceding and interval 3 days following)
order by rank, day
