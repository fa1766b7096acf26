-- A long series that follows the measured months poorly.
select
    b.site,
    r.label as subject,
    'warning' as severity,
    concat(
        r.label, ' follows the measured months poorly, with a correlation of ', in_decimals(b.monthly_r, 2),
        '. Its variability may not be the site''s.'
    ) as message,
    null as remedy
from campaign_basis as b
inner join variability_series as r on b.site = r.site and b.reference = r.series
where b.monthly_r < least_monthly_r()
