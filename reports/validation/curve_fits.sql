-- Constants of the piecewise power curve of the leading turbines.
select
    s.label,
    f.* exclude (site, series)
from shown_piecewise_curve as f
inner join site_series as s on f.series = s.series
where s.site = $site and s.kind = 'turbine'
order by s.label
