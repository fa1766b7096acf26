-- Measured speed against that of the best model, counted in 0.25 m/s cells.
select
    (floor(4 * p.reference_speed_ms) + 0.5) / 4 as reference_speed_ms,
    (floor(4 * p.target_speed_ms) + 0.5) / 4 as target_speed_ms,
    count(*) as n
from lead_paired as p
inner join recommended_calibration as c on p.site = c.site and p.target = c.target and p.reference = c.reference
where p.site = $site and c.rank = 1
group by 1, 2
order by 1, 2
