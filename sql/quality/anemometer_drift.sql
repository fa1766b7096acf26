-- One row per turbine or mast series and yardstick with six months of anemometer_ratios: how far its latest months (three
-- against neighbours, twelve against the noisier reanalysis) stand from the same months of its first year. Without three
-- such months the last three are set against the first three, and the limit doubles, since seasons then play a part.
-- :n_months: Months with a ratio.
-- :ratio_change_pct: Median change of the ratio, %.
with months as (
    select
        *,
        ln(1 + ratio_change_pct / 100) as level,
        row_number() over (partition by site, series, yardstick order by month desc) as age,
        count(*) over (partition by site, series, yardstick) as n_months,
        if(month > first(month) over same_month, level - first(level) over same_month, null) as change
    from anemometer_ratios
    window same_month as (partition by site, series, yardstick, month(month) order by month)
),

changes as (
    select
        site,
        series,
        yardstick,
        n_months,
        count(change) filter (where age <= if(yardstick = 'neighbours', 3, 12)) as n_pairs,
        median(change) filter (where age <= if(yardstick = 'neighbours', 3, 12)) as yearly_change,
        abs(avg(sign(change)) filter (where age <= if(yardstick = 'neighbours', 3, 12))) as agreement,
        median(level) filter (where age <= 3) - median(level) filter (where age > n_months - 3) as end_to_end
    from months
    where n_months >= 6
    group by site, series, yardstick, n_months
)

select
    d.site,
    d.series,
    d.yardstick,
    d.n_months,
    d.n_pairs >= 3 as is_season_free,
    100 * (exp(if(is_season_free, d.yearly_change, d.end_to_end)) - 1) as ratio_change_pct,
    abs(ratio_change_pct) >= c.drift_pct * if(d.yardstick = 'neighbours', 1, 2) * if(is_season_free, 1, 2)
    and (not is_season_free or d.agreement >= 0.5) as is_drifting
from changes as d
inner join site_settings as c on d.site = c.site
