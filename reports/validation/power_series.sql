-- Measured power and the best model's under each calibration, as daily means over the first 100 shared days.
with days as (
    select
        m.method,
        (m.ts + to_seconds(m.step_s // 2))::date as day,
        avg(m.modelled_kw) as modelled_kw,
        avg(m.measured_kw) as measured_kw
    from lead_modelled_power as m
    inner join recommended_calibration as c on m.site = c.site and m.target = c.target and m.reference = c.reference
    where m.site = $site and c.rank = 1
    group by 1, 2
)

select * from days
qualify day < min(day) over () + 100
order by list_position(['slope', 'mean', 'median', 'mode'], method), day
