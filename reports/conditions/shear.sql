-- The shear exponent by sector, hour and month.
select
    split,
    coalesce(sector_deg, hour_utc, calendar_month) as place,
    if(basis = 'mast', 'All sensors, without faults and shadow', 'The leading boom, as it reads') as basis,
    shear_by.basis = 'mast' as is_combined,
    n,
    shear_exponent
from shear_by
where site = $site and split != 'month and hour'
order by split, basis, place
