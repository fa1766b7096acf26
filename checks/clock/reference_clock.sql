-- A dataset against which the measurements are out of time, although they are right against another.
with judged as (
    select * from clock_seasons
    where is_judged and site not in (select site from clock_faults)
    qualify count(*) over (partition by site) > 1
)

select
    site,
    reference as subject,
    'warning' as severity,
    concat('The measurements are ', in_lateness(lag_min), ' against ', reference, ', but not against every dataset.') as message,
    'Check that dataset''s stamps: `--tz` and `--stamp` apply to it too.' as remedy
from judged
where 2 * n_faulty > n_series
