-- One row per series with speeds: the years that its extreme wind rests on, or why it has none.
select
    s.series,
    count(m.year) as n_years,
    list(m.year order by m.year) filter (where m.is_whole) as years,
    list(m.max_ms order by m.year) filter (where m.is_whole) as maxima_ms,
    case
        when any_value(s.step_s) > longest_extreme_step_s() then 'its readings are too far apart to catch the storms'
        when n_years < least_extreme_years()
            then concat('it has ', counted(n_years, 'whole year'), ', and ', least_extreme_years(), ' are needed')
        when min(m.max_ms) = max(m.max_ms) then 'its maximum is the same in every year'
    end as reason
from series as s
left join annual_maxima as m on s.series = m.series and m.is_whole
where list_contains(s.quantities, 'speed_ms')
group by s.series
