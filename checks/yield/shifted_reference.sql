-- A reanalysis that was shifted in time to match the measurements. It is a note where wrong_clock already warns.
select
    d.site,
    d.dataset,
    d.dataset as subject,
    if(faulty.site is null, 'warning', 'note') as severity,
    concat(
        d.dataset, ' was shifted by ', printf('%g', abs(d.lag_min) / 60), ' h to match the measurements. Their stamps look ',
        if(d.lag_min > 0, 'late', 'early'), ' against it.'
    ) as message,
    if(severity = 'warning', 'If their clock is at fault, load them again with `--tz` or `--ignore-offsets`.', null) as remedy
from yield_datasets as d
left join (select distinct site from clock_faults) as faulty on d.site = faulty.site
where d.in_blend and d.lag_min != 0
