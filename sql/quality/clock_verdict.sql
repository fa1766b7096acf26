-- One row per site and measured series whose clock is wrong against every dataset that can judge it, with the reading
-- option that mends it. A right clock has no row.
-- :lag_min: Median lag from first_month to last_month, minutes. Positive: the target's stamps are late.
-- :n_months: Months judged.
-- :first_month: First month judged; for the fault period, the first that is out.
-- :last_month: Last month judged; for the fault period, the last that is out.
-- :reference: The reference whose months scatter least.
-- :load_id: The load that holds most of the period.
with faults as (
    select * from clock_summary
    qualify
        bool_and(clock_fault is not null or n_months < least_clock_months()) over (partition by site, target)
        and clock_fault is not null
        and row_number() over (partition by site, target order by clock_fault is null, scatter_min, reference) = 1
),

-- How the stamps were read. A farm has no load of its own: its turbines' stand for it.
readings_of as (
    select
        f.*,
        s.step_s,
        sites.lat,
        l.load_id,
        regexp_extract(array_to_string(l.understood, chr(10)), '(?m)^time: .*') as time_note,
        contains(time_note, 'own UTC offsets') as by_offsets,
        coalesce(l.options ->> 'tz', regexp_extract(time_note, '.*, in ([\w/+:-]+)', 1)) as zone,
        coalesce(
            (l.options ->> 'stamp') = 'end', contains(array_to_string(l.understood || l.assumed, ' '), 'at the end'), false
        ) as by_end,
        if(by_offsets or coalesce((l.options ->> 'ignore_offsets') = 'true', false), '--ignore-offsets ', '') as prefix
    from faults as f
    inner join sites on f.site = sites.site
    inner join series as t on f.target = t.series
    inner join series as s on t.site = s.site and (s.series_id = t.series_id or (t.kind = 'farm' and s.kind = 'turbine'))
    inner join load_series as held on s.series_id = held.series_id
    inner join loads as l on held.load_id = l.load_id
    qualify row_number() over (
        partition by f.site, f.target
        order by
            date_diff('day', greatest(held.first_ts, f.first_month), least(held.last_ts, last_day(f.last_month))) desc,
            l.load_id desc, s.series
    ) = 1
),

-- The sensors of one file share a clock. Where they are out alike, a borderline jump is decided by the majority.
agreed as (
    select
        * replace (
            if(
                clock_fault != 'period' and winter_lag_min is not null and summer_lag_min is not null,
                if(avg((clock_fault = 'seasonal')::integer) over alike >= 0.5, 'seasonal', 'shift'), clock_fault
            ) as clock_fault
        )
    from readings_of
    window alike as (partition by load_id, clock_fault = 'period' order by lag_min range between 30 preceding and 30 following)
),

-- Hours east of Greenwich that were taken off the stamps, in January and July.
applied as (
    select
        agreed.*,
        coalesce(known.name, 'UTC') as named,
        regexp_extract(zone, '^(?:UTC|GMT)?([+-]\d\d?)(?::?\d\d)?$', 1) as fixed_h,
        make_timestamp(year(last_month), 1, 15, 0, 0, 0) as january,
        make_timestamp(year(last_month), 7, 15, 0, 0, 0) as july,
        coalesce(try_cast(fixed_h as double), (epoch(january) - epoch(timezone(named, january))) / 3600) as january_h,
        coalesce(try_cast(fixed_h as double), (epoch(july) - epoch(timezone(named, july))) / 3600) as july_h
    from agreed
    left join pg_timezone_names() as known on agreed.zone = known.name
),

zones as (
    select
        *,
        january_h != july_h as applied_summer_time,
        case
            when clock_fault != 'seasonal' then lag_min
            when applied_summer_time then greatest(winter_lag_min, summer_lag_min)
            else least(winter_lag_min, summer_lag_min)
        end as standard_lag_min,
        round(least(january_h, july_h) + standard_lag_min / 60)::integer as true_h,
        case
            when true_h = 0 then 'UTC'
            when true_h between -12 and 14 then printf('Etc/GMT%+d', -true_h)
            else 'ZONE'
        end as true_zone
    from applied
)

select
    site,
    target,
    reference,
    clock_fault,
    n_months,
    first_month,
    last_month,
    lag_min,
    winter_lag_min,
    summer_lag_min,
    case
        when clock_fault = 'seasonal' and by_offsets and summer_lag_min < winter_lag_min then '--ignore-offsets'
        when clock_fault = 'seasonal' and applied_summer_time then prefix || '--tz ' || true_zone
        -- No zone puts its clocks back for the summer: such stamps were converted wrongly before they came here.
        when clock_fault = 'seasonal' and summer_lag_min < winter_lag_min and lat is not null then null
        when clock_fault = 'seasonal' then prefix || '--tz ZONE'
        when step_s >= 1800 and abs(lag_min * 60 - if(by_end, -step_s, step_s)) < 0.5 * step_s
            then if(by_end, '--stamp start', '--stamp end')
        when by_offsets and lag_min < 0 then '--ignore-offsets'
        when by_offsets or applied_summer_time then prefix || '--tz ZONE'
        else prefix || '--tz ' || true_zone
    end as mend_with,
    if(by_offsets, null, true_h) as utc_offset_h,
    load_id
from zones
