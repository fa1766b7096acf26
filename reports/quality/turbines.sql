-- Stops, curtailment and iced blades by turbine, worst first.
with stops as (
    select series, count(*) as n_stops, max(duration_h) as longest_h from turbine_stops
    where site = $site
    group by series
)

select
    s.label,
    coalesce(stops.n_stops, 0) as n_stops,
    stops.longest_h,
    coalesce(sum(f.n) filter (where f.flag = 'no_power'), 0) * s.step_s / 3600 as stopped_h,
    coalesce(sum(f.share_pct) filter (where f.flag = 'no_power'), 0) as stopped_pct,
    coalesce(sum(f.n) filter (where f.flag = 'curtailed'), 0) * s.step_s / 3600 as curtailed_h,
    coalesce(sum(f.n) filter (where f.flag = 'icing_power'), 0) * s.step_s / 3600 as iced_h
from site_series as s
left join stops on s.series = stops.series
left join flag_counts as f on s.series = f.series
where s.site = $site and s.kind = 'turbine' and list_contains(s.quantities, 'power_kw')
group by s.label, s.step_s, stops.n_stops, stops.longest_h
order by stopped_pct desc, s.label
