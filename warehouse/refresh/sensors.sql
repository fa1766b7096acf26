-- refresh_sensors: what the checks need to know of each sensor in each block that is due. That is one whose readings have
-- changed, or anything else that its flags follow from. The checks take each row for a sensor of its own, by its unit_id.

create or replace temp table refresh_config as
select * from site_settings where site = $site;

create or replace temp table refresh_sensors as
with sensors as (
    select
        s.series_id,
        s.step_s,
        s.height_m,
        (sum(s.height_m) over () - s.height_m) / nullif(count(s.height_m) over () - 1, 0) as others_height_m,
        s.rated_kw,
        s.first_ts,
        s.last_ts,
        c.rating_fault,
        coalesce(t.state = 'total', false) as is_total,
        coalesce(t.state in ('in service', 'retired'), false) as is_turbine,
        bool_or(s.kind = 'turbine' and list_contains(s.quantities, 'speed_ms')) over () as has_wind
    from series as s
    inner join refresh_groups as b on s.series_id = b.series_id
    left join (select * from rating_check where site = $site) as c on s.series_id = c.series_id
    left join windetl_store.turbine_service as t on s.series_id = t.series_id
),

-- A block takes the highest output so far. Later ones play no part, so that they do not make it due again.
units as (
    select
        s.*,
        b.block,
        date_diff('second', greatest(s.first_ts, b.from_ts), least(s.last_ts, b.to_ts)) // coalesce(s.step_s, 600) as n,
        max(p.peak_kw) over (partition by s.series_id order by b.block) as peak_kw
    from sensors as s
    inner join refresh_blocks as b on s.first_ts < b.to_ts and s.last_ts >= b.from_ts
    left join windetl_store.block_peaks as p on s.series_id = p.series_id and b.block = p.block
),

judged as (
    select
        *,
        -- Power beyond any turbine's is in the wrong unit, and the rating stands.
        rated_kw is not null and (rating_fault is distinct from 'too_low' or peak_kw > largest_turbine_kw()) as rating_limits
    from units
)

select
    row_number() over (order by series_id, block)::integer as unit_id,
    null::integer as group_no,
    n,
    series_id,
    block,
    step_s,
    is_total,
    is_turbine,
    has_wind,
    peak_kw,
    if(rating_limits and rating_fault is distinct from 'too_high', rated_kw, peak_kw) as full_kw,
    if(rating_limits, highest_of_rating() * rated_kw, highest_of_peak() * peak_kw) as highest_kw,
    if(rating_limits, lowest_of_rating() * rated_kw, lowest_of_peak() * peak_kw) as lowest_kw,
    -- A low sensor may truly see far less wind than those above it: allow for a shear exponent of 0.5.
    if(height_m > 0 and height_m < others_height_m, sqrt(height_m / others_height_m), 1) as exposure
from judged;

update refresh_blocks set
    rules_hash = rules.rules_hash,
    is_due = is_changed or old_rules_hash is distinct from rules.rules_hash
from (
    with parts as (
        select
            block,
            hash(series_id, step_s, is_total, is_turbine, has_wind, peak_kw, full_kw, highest_kw, lowest_kw, exposure) as part
        from refresh_sensors
        union all
        select block_of(r.ts, getvariable('refresh_first'), getvariable('refresh_n')), hash(r.series_id, r.ts, r.is_down, r.share)
        from status_steps as r
        where r.site = $site
        union all
        select b.block, hash(s.key, s.value)
        from refresh_blocks as b
        cross join (
            select key, value from settings where site = $site and topic = 'flags'
            union all
            select 'edits by hand', count(*)::varchar from hand_edits
        ) as s
    )

    select block, hash(sum(part)) as rules_hash from parts
    group by block
) as rules
where refresh_blocks.block = rules.block;

set variable refresh_from = (select coalesce(min(from_ts), 'infinity') from refresh_blocks where is_due);
set variable refresh_to = (select coalesce(max(to_ts), '-infinity') from refresh_blocks where is_due);

-- A group has about two million readings, so that a fleet takes bounded memory.
create or replace temp table refresh_sensors as
select s.* exclude (n) replace (floor(sum(s.n) over (order by s.unit_id) / 2e6)::integer as group_no)
from refresh_sensors as s
inner join refresh_blocks as b on s.block = b.block
where b.is_due;
