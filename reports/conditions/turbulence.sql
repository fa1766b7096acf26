-- Turbulence by speed.
select
    t.* exclude (series),
    t.n >= k.turbulence_least_count as is_counted,
    c.category is not null and is_counted and t.speed_bin_ms between c.from_ms and c.to_ms as is_judged
from turbulence as t
inner join site_conditions as c on t.series = c.turbulence_series
inner join site_settings as k on c.site = k.site
where c.site = $site
order by t.speed_bin_ms
