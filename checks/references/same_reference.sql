-- A fetched dataset that repeats another of the site's, so that the yield counts one reanalysis as two.
with leads as (
    select
        *,
        (site, dataset) in (
            select (l.site, l.dataset) from loads as l where contains(l.understood::varchar, 'credit: ')
        ) as is_fetched
    from yield_references
    where rank = 1
),

pairs as (
    select
        a.site,
        a.dataset,
        b.dataset as other,
        a.series_id,
        b.series_id as other_id,
        least(a.last_ts, b.last_ts) - interval 1 year as since
    from leads as a
    inner join leads as b on a.site = b.site and a.step_s = b.step_s and a.sampling = b.sampling
    where a.is_fetched and (not b.is_fetched or a.dataset > b.dataset)
)

select
    p.site,
    p.dataset,
    concat(p.dataset, ' and ', p.other) as subject,
    'warning' as severity,
    concat(
        p.dataset, ' and ', p.other, ' seem to be the same reanalysis. Their hours correlate at ',
        printf('%.3f', corr(a.speed_ms, b.speed_ms)), '. A yield counts it twice, so their agreement proves nothing, ',
        'and its uncertainty may be too low.'
    ) as message,
    'Name only one of the two in the setting `yield_datasets`.' as remedy
from pairs as p
inner join stored_readings as a on p.series_id = a.series_id and p.since <= a.ts
inner join stored_readings as b on p.other_id = b.series_id and a.ts = b.ts
group by p.site, p.dataset, p.other
having finite(corr(a.speed_ms, b.speed_ms)) >= same_reference_r()
