-- A long series that no measurements check.
select
    b.site,
    r.label as subject,
    'warning' as severity,
    r.label || ' is not checked against the site: that takes six months of measurements within its period.' as message,
    null as remedy
from campaign_basis as b
inner join variability_series as r on b.site = r.site and b.reference = r.series
where not r.is_measured and b.monthly_r is null
