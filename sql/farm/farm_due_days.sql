-- One row per site and day of its farm's record: how much of the farm should have power data. A turbine is due from the start
-- of its service, or from its commissioning where the asset table gives that, except where the exclusions take it out.
-- :due_share: That share of the farm's usual output, 0 to 1.
with periods as (
    select
        m.site,
        m.series_id,
        m.farm_share,
        greatest(least(m.first_ts, a.commissioned), min(m.first_ts) over (partition by m.site))::date as first_day,
        least(m.stop_ts - interval 1 day, max(m.last_ts) over (partition by m.site))::date as last_day
    from farm_members as m
    left join assets as a on m.site = a.site and m.asset = a.asset and m.is_current
    where not m.is_stand_in
),

days as (
    select *, unnest(generate_series(first_day, last_day, interval 1 day))::timestamp as day from periods
),

excluded as (
    select
        d.series_id,
        d.day,
        least(sum(date_diff('second', greatest(e.start_ts, d.day), least(e.stop_ts, d.day + interval 1 day))) / 86400, 1) as share
    from days as d
    inner join excluded_periods as e
        on d.series_id = e.series_id and e.start_ts < d.day + interval 1 day and coalesce(e.stop_ts, 'infinity') > d.day
    where e.quantity = 'power'
    group by d.series_id, d.day
)

select d.site, d.day::date as day, least(sum(d.farm_share * (1 - coalesce(x.share, 0))), 1) as due_share
from days as d
left join excluded as x on d.series_id = x.series_id and d.day = x.day
group by d.site, d.day
