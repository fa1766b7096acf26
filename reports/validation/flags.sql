-- Flagged readings of the measured series, by cause.
select
    f.flag,
    d.description,
    sum(f.n)::bigint as n,
    max(f.share_pct) as worst_share_pct,
    first(s.label order by f.share_pct desc, s.label) as worst_series,
    upper(d.label[1]) || d.label[2:] as cause
from flag_counts as f
inner join site_series as s on f.series = s.series
inner join flag_definitions as d on f.flag = d.flag
where s.site = $site and s.is_measured
group by f.flag, d.description, d.label
order by n desc, f.flag
