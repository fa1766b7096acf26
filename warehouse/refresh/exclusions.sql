-- Flags the excluded periods, and clears those that are no longer excluded. Periods are cut into days and joined on the
-- day, so that a long event log costs no more for each reading than a short one.

create or replace temp table refresh_flags as
with days as (
    select
        e.series_id,
        e.start_ts,
        coalesce(e.stop_ts, 'infinity') as stop_ts,
        flag_bit(e.quantity || '_excluded') as bits,
        unnest(generate_series(
            greatest(e.start_ts, s.first_ts)::date, least(e.stop_ts, s.last_ts)::date, interval 1 day
        ))::date as day
    from excluded_periods as e
    inner join stored_series as s on e.series_id = s.series_id
    inner join refresh_groups as b on e.series_id = b.series_id
    where e.site = $site and b.group_no = $group_no
),

periods as (
    select series_id, day, start_ts, stop_ts, bit_or(bits) as bits from days
    group by all
),

-- Each reading gives the bits it should have and the bits it has.
marks as (
    select r.rowid as row_id, r.series_id, p.bits as new_bits, 0 as old_bits
    from readings as r
    inner join periods as p on r.series_id = p.series_id and r.ts::date = p.day and r.ts >= p.start_ts and r.ts < p.stop_ts
    union all
    select r.rowid, r.series_id, 0, exclusion_bits(r.flag_bits)
    from readings as r
    inner join refresh_groups as b on r.series_id = b.series_id
    where b.group_no = $group_no and exclusion_bits(r.flag_bits) != 0
)

select
    row_id,
    series_id,
    xor(bit_or(new_bits), bit_or(old_bits)) as changed_bits
from marks
group by row_id, series_id
having changed_bits != 0;

update readings set flag_bits = xor(readings.flag_bits, f.changed_bits)
from refresh_flags as f
where readings.series_id = f.series_id and readings.rowid = f.row_id;
