-- Measured and modelled mean power of each complete month, under the recommended calibration.
select
    m.month,
    if(m.complete, m.measured_kw, null) as measured_kw,
    if(m.complete, m.modelled_kw, null) as modelled_kw,
    if(m.complete, 100 * finite(m.modelled_kw / m.measured_kw - 1), null) as error_pct
from lead_modelled_months as m
inner join recommended_calibration as c
    on m.site = c.site and m.target = c.target and m.reference = c.reference and m.method = c.method
where m.site = $site and c.rank = 1
order by m.month
