-- Turbines that produced during logged stops, or stood in good wind with nothing in their log.
with turbines as (
    select site, turbine, sum(agreed_h) as agreed_h, sum(contradicted_h) as contradicted_h, sum(unlogged_h) as unlogged_h
    from status_agreement
    group by site, turbine
),

judged as (
    select
        *,
        contradicted_h >= greatest(least_disputed_hours(), most_contradicted_share() * (agreed_h + contradicted_h))
            as is_contradicted,
        unlogged_h >= greatest(least_unlogged_hours(), most_unlogged_share() * (agreed_h + unlogged_h)) as is_incomplete
    from turbines
)

select
    site,
    in_prose(list(turbine order by turbine)) as subject,
    'warning' as severity,
    concat(
        'The status log and the SCADA disagree at ', subject, '. In all, ',
        concat_ws(
            ', and ',
            'power was produced in '
            || counted(sum(contradicted_h) filter (where is_contradicted), 'hour') || ' of logged stops',
            'the log has no stop for '
            || counted(sum(unlogged_h) filter (where is_incomplete), 'hour') || ' of standstill in good wind'
        ),
        '. They agree on ', counted(sum(agreed_h), 'hour'), '. Availability follows the log.'
    ) as message,
    if(
        bool_or(is_contradicted),
        'Load the log and the SCADA on one clock (`--tz`, `--stamp`), and see that `--codes` calls no warning a stop.',
        'Add the codes of these stops to the table of `--codes`, or load the part of the log that is missing.'
    ) as remedy
from judged
where is_contradicted or is_incomplete
group by site
