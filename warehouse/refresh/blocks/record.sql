-- Notes what each block has now been checked with.

delete from windetl_store.checked_blocks where site = $site;

insert into windetl_store.checked_blocks by name
with sums as (
    select block_of(r.ts, getvariable('refresh_first'), getvariable('refresh_n')) as block, sum(reading_hash(r)) as readings_hash
    from readings as r
    semi join refresh_groups as b on r.series_id = b.series_id
    where r.ts >= getvariable('refresh_from') and r.ts < getvariable('refresh_to')
    group by 1
)

select
    $site as site,
    b.block,
    coalesce(s.readings_hash + hash(b.from_ts, b.to_ts), b.readings_hash) as readings_hash,
    b.rules_hash,
    b.farm_hash
from refresh_blocks as b
left join sums as s on b.block = s.block;
