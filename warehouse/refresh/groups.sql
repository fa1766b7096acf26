-- refresh_groups: the site's sensors in groups of about two million readings, so that a fleet takes bounded memory.

create or replace temp table refresh_groups as
select
    series_id,
    floor(sum(date_diff('second', first_ts, last_ts) // coalesce(step_s, 600)) over (order by series_id) / 2e6)::integer
        as group_no
from stored_series
where site = $site and kind in ('turbine', 'mast');
