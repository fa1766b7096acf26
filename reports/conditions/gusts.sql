-- Gust factors by speed.
select g.* exclude (series), g.n >= k.turbulence_least_count or max(g.n) over () < k.turbulence_least_count as is_shown
from gust_factors as g
inner join site_conditions as c on g.series = coalesce(c.turbulence_series, c.series)
inner join site_settings as k on c.site = k.site
where c.site = $site
order by g.speed_bin_ms
