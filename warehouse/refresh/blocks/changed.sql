-- refresh_blocks: the blocks of the site's record, and whether the readings of each have changed since it was last checked.
-- The checks learn from one block at a time, so their result depends on the readings alone, not on the order of loading.

set variable refresh_first = (
    select date_trunc('month', min(s.first_ts))::timestamp from stored_series as s semi join refresh_groups using (series_id)
);

set variable refresh_n = (
    select coalesce(if(months <= longest_block_months(), 1, (months + 6) // 12), 1)
    from (
        select date_diff('month', min(s.first_ts), max(s.last_ts)) + 1 as months
        from stored_series as s
        semi join refresh_groups using (series_id)
    )
);

create or replace temp table refresh_blocks as
with blocks as (
    select
        block::integer as block,
        if(block = 0, '-infinity'::timestamp, getvariable('refresh_first') + to_years(block)) as from_ts,
        if(block = getvariable('refresh_n') - 1, 'infinity'::timestamp, getvariable('refresh_first') + to_years(block + 1))
            as to_ts
    from range(getvariable('refresh_n')) as numbers (block)
),

sums as (
    select block_of(r.ts, getvariable('refresh_first'), getvariable('refresh_n')) as block, sum(reading_hash(r)) as readings_hash
    from readings as r
    semi join refresh_groups as b on r.series_id = b.series_id
    group by 1
),

checked as (
    select * from windetl_store.checked_blocks
    where site = $site
)

select
    b.*,
    coalesce(s.readings_hash, 0) + hash(b.from_ts, b.to_ts) as readings_hash,
    coalesce(c.readings_hash != coalesce(s.readings_hash, 0) + hash(b.from_ts, b.to_ts), true) as is_changed,
    c.rules_hash as old_rules_hash,
    c.farm_hash as old_farm_hash,
    null::ubigint as rules_hash,
    null::ubigint as farm_hash,
    false as is_due
from blocks as b
left join sums as s on b.block = s.block
left join checked as c on b.block = c.block;

-- As variables, the bounds let DuckDB skip the readings outside them.
set variable refresh_from = (select coalesce(min(from_ts), 'infinity') from refresh_blocks where is_changed);
set variable refresh_to = (select coalesce(max(to_ts), '-infinity') from refresh_blocks where is_changed);
