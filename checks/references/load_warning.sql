-- What a reader warned of in a file that is in use: a doubtful clock, a product that is not what it seems, a vector mean.
with warned as (
    select site, dataset, coalesce(dataset, kind) as subject, load_id, unnest(assumed) as note from loads
    where site is not null
)

select
    site,
    dataset,
    subject,
    'warning' as severity,
    concat(
        'The files of ', subject, ' were loaded with a warning: ',
        string_agg(distinct note[len('warning: ') + 1:], '; ' order by note[len('warning: ') + 1:]), '.'
    ) as message,
    concat('Replace those files, starting with `windetl unload ', min(load_id), '`.') as remedy
from warned
where starts_with(note, 'warning: ')
group by site, dataset, subject
