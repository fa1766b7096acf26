-- One row per site, fault of the clock and remedy, with the series that share it.
-- :series: Their labels.
-- :n_series: How many they are.
-- :is_all: Whether they are all the site's measurements.
-- :first_month: First month judged; for the fault period, the first that is out.
-- :last_month: Last month judged; for the fault period, the last that is out.
-- :lag_min: Median lag, minutes. Positive: the stamps are late.
-- :n_datasets: Datasets that serve the site.
with totals as (
    select site, count(*) filter (where is_measured and not is_spare) as n_measured, count(distinct dataset) as n_datasets
    from site_series
    group by site
)

select
    v.site,
    v.clock_fault,
    v.mend_with,
    string_agg(s.label, ', ' order by s.kind = 'farm', s.label) as series,
    count(*) as n_series,
    count(*) = any_value(totals.n_measured) as is_all,
    min(v.first_month) as first_month,
    max(v.last_month) as last_month,
    median(v.lag_min) as lag_min,
    median(v.winter_lag_min) as winter_lag_min,
    median(v.summer_lag_min) as summer_lag_min,
    round(median(v.utc_offset_h))::integer as utc_offset_h,
    mode(parse_filename(l.file) order by l.load_id) as file,
    any_value(totals.n_datasets) as n_datasets
from clock_verdict as v
inner join site_series as s on v.site = s.site and v.target = s.series
inner join loads as l on v.load_id = l.load_id
inner join totals on v.site = totals.site
group by v.site, v.clock_fault, v.mend_with, sign(v.lag_min) * (v.clock_fault != 'seasonal')::integer
