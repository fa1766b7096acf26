-- Monthly mean speeds of the leading series: over the measured period, or the last ten years where there is none.
with leading_months as (
    select
        s.label,
        s.is_measured,
        s.rank,
        m.month,
        m.mean_speed_ms
    from monthly as m
    inner join variability_series as s on m.series = s.series
    where s.site = $site and s.is_lead and m.complete
    qualify m.month between
        coalesce(min(m.month) filter (where s.is_measured) over (), max(m.month) over () - interval 119 month)
        and coalesce(max(m.month) filter (where s.is_measured) over (), max(m.month) over ())
),

grid as (
    select label, is_measured, rank, unnest(generate_series(min(month), max(month), interval 1 month))::date as month
    from leading_months
    group by label, is_measured, rank
)

select label, month, mean_speed_ms
from grid
left join leading_months using (label, is_measured, rank, month)
order by is_measured, rank, month
