-- Clocks that are wrong: one row per fault and remedy, with the series that share it.
select
    v.clock_fault,
    v.mend_with,
    string_agg(s.label, ', ' order by s.kind = 'farm', s.label) as series,
    count(*) as n_series,
    count(*) = (select count(*) from site_series where site = $site and is_measured and not is_spare) as is_all,
    min(v.first_month) as first_month,
    max(v.last_month) as last_month,
    median(v.lag_min) as lag_min,
    median(v.winter_lag_min) as winter_lag_min,
    median(v.summer_lag_min) as summer_lag_min,
    round(median(v.utc_offset_h))::integer as utc_offset_h,
    mode(parse_filename(l.file) order by l.load_id) as file,
    (select count(distinct dataset) from site_series where site = $site) as n_datasets
from clock_verdict as v
inner join site_series as s on v.site = s.site and v.target = s.series
inner join loads as l on v.load_id = l.load_id
where v.site = $site
group by v.clock_fault, v.mend_with, sign(v.lag_min) * (v.clock_fault != 'seasonal')::integer
order by n_series desc, series
