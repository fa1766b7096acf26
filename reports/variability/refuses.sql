-- Why the readings rule this report out, if they do.
select 'none of its wind series has a complete month. Variability needs years: load a longer record, or a reanalysis.' as reason
where not exists (
    select 1 from monthly as m
    inner join variability_series as s on m.series = s.series
    where s.site = $site and m.complete
)
