-- A long-term figure from one reanalysis, in which a step often cannot be seen.
select
    d.site,
    'note' as severity,
    concat('There is no second reanalysis to check ', any_value(d.dataset), ' against, so a step in it would not be seen.')
        as message,
    'Load another, such as ERA5 beside MERRA-2.' as remedy
from yield_datasets as d
semi join yield_summary as y on d.site = y.site and y.reason is null
where d.is_usable
group by d.site
having count(*) = 1
