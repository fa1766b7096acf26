-- A reanalysis that was shifted in time to match the measurements.
select
    site,
    dataset,
    dataset as subject,
    'warning' as severity,
    concat(
        'The measurements'' stamps look ', printf('%g', abs(lag_min) / 60), ' h ', if(lag_min > 0, 'late', 'early'), ' against ',
        dataset, ', which was shifted to match.'
    ) as message,
    'If their clock is at fault, load them again with `--tz` or `--ignore-offsets`.' as remedy
from yield_datasets
where in_blend and lag_min != 0
