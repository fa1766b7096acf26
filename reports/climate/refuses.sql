-- Why the readings rule this report out, if they do.
select 'none of its series has two valid speeds.' as reason
where not exists (
    select 1 from climate_series as c
    inner join series_summary as m on c.series = m.series
    where c.site = $site and m.n > 1
)
