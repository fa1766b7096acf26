-- The reanalyses, and how each was used.
select
    dataset,
    array_to_string(labels, ', ') as series,
    overlap_days,
    daily_r,
    lag_min / 60 as lag_h,
    in_blend,
    case
        when in_blend then 'in the blend'
        when is_usable then 'only for months that the blend lacks: ' || reason
        else 'not used: ' || reason
    end as role
from yield_datasets
where site = $site
order by in_blend desc, daily_r desc, dataset
