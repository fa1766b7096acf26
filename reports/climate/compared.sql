-- The series that are compared, over their whole records.
select
    c.label,
    c.is_measured,
    c.is_standard,
    c.standard_method,
    case c.standard_method
        when 'pressure' then printf('pressure gradient over %d km', c.span_km)
        when 'charnock' then printf('%g m, Charnock roughness', c.height_m)
        when 'terrain' then printf('%g m, terrain table', c.height_m)
        when 'z0' then printf('%g m, the site''s roughness', c.height_m)
        else coalesce(printf('%g m', c.height_m), 'unknown height')
    end as origin,
    c.height_m,
    c.terrain_m,
    c.dataset,
    c.step_s,
    c.sampling,
    c.first_ts,
    c.last_ts,
    c.n,
    c.coverage,
    c.mean_speed_ms,
    c.sd_speed_ms,
    w.scale_ms,
    w.shape
from climate_records as c
left join weibull_fit as w on c.series = w.series
where c.site = $site
order by c.is_measured desc, c.rank
