-- The reanalysis that follows the measured wind best. Its node is named where the site has several.
select
    r.dataset as reanalysis,
    r.label,
    r.height_m,
    r.level_hpa,
    case
        when r.kind = 'interpolated' then 'interpolated to the site'
        when contains(r.label, concat(' ', r.asset, ' ')) then 'node ' || r.asset
    end as node,
    c.native_r,
    c.monthly_r,
    coalesce(c.native_r < least_native_r(), true) as is_weak
from recommended_calibration as c
inner join site_series as r on c.site = r.site and c.reference = r.series
where c.site = $site and c.rank = 1
