-- Metered energy that is loaded but not counted: a meter that is not in service, or one that a very different load replaces.
with replaced as (
    select
        site,
        meter,
        replaced_by,
        min(start_ts) as first_ts,
        max(stop_ts) as last_ts,
        sum(energy_kwh) / sum(date_diff('second', start_ts, stop_ts)) as old_rate
    from meter_values
    where replaced_by is not null
    group by site, meter, replaced_by
),

changes as (
    select
        r.site,
        r.replaced_by,
        100 * (sum(v.energy_kwh) / sum(date_diff('second', v.start_ts, v.stop_ts)) / r.old_rate - 1) as change_pct
    from replaced as r
    inner join meter_values as v on r.site = v.site and r.meter = v.meter and r.replaced_by = v.load_id
    where r.meter = 'farm' and r.old_rate > 0 and overlaps_period(r.first_ts, r.last_ts, v.start_ts, v.stop_ts)
    group by r.site, r.replaced_by, r.old_rate, r.first_ts, r.last_ts
    -- A month that was corrected is no other meter.
    having abs(change_pct) > most_meter_revision_pct() and date_diff('day', r.first_ts, r.last_ts) >= 3 * least_loss_days()
)

select
    site,
    'load ' || replaced_by as subject,
    'warning' as severity,
    concat(
        'A later file (load ', replaced_by, ') replaces months of the meter''s earlier values with energy that is ',
        in_change(change_pct), '.'
    ) as message,
    'If they are two meters, unload both and load each with a name of its own, by `--turbine NAME`. If the newer is right, '
    || 'unload the older.' as remedy
from changes
union all
select
    site,
    in_prose(list(meter order by meter)),
    'warning',
    concat(
        'The energy of ', in_prose(list(meter order by meter)), ' is left out, as ',
        if(state = 'retired', 'its record ends long before the others''.', 'another load gives that of the whole farm.')
    ),
    if(state = 'retired', 'If it still runs, load its later months.', 'If that load is only a part, give it a `--turbine NAME`.')
from meters
where state != 'in service'
group by site, state
