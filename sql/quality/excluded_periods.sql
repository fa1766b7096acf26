-- One row per exclusion, series and quantity that it applies to. A sensor is the start of a turbine's id, which takes
-- all that turbine's quantities, or of a column's name, in any letter case. A whole name does not reach into a longer
-- number: where there is a T1, it does not exclude T10.
-- :quantity: speed, direction, power, temperature, pressure or humidity.
-- :sensor: The start of the names of the sensors or turbines; NULL for all.
-- :start_ts: First excluded time, UTC.
-- :stop_ts: First time that is no longer excluded, UTC; NULL for no end.
-- :reason: Why the period is excluded.
with quantities (quantity, stored_as) as (
    values
    ('speed', 'speed_ms'), ('direction', 'direction_deg'), ('power', 'power_kw'), ('temperature', 'temperature_c'),
    ('pressure', 'pressure_hpa'), ('humidity', 'humidity_pct')
),

channels as (
    select
        s.site,
        s.series,
        s.series_id,
        q.quantity,
        lower(unnest([
            if(s.kind = 'turbine' or q.quantity = 'speed', s.asset, null),
            s.attributes[q.quantity || '_column']
        ])) as name
    from series as s
    inner join quantities as q on list_contains(s.quantities, q.stored_as)
    where s.kind in ('turbine', 'mast')
),

sensors as (
    select distinct site, coalesce(lower(sensor), '') as prefix from stored_exclusions
),

matches as (
    select distinct c.site, c.series, c.series_id, c.quantity, e.prefix
    from sensors as e
    inner join channels as c on e.site = c.site and starts_with(coalesce(c.name, ''), e.prefix)
    qualify
        not (
            e.prefix != ''
            and bool_or(c.name = e.prefix) over (partition by e.site, e.prefix)
            and regexp_matches(c.name[length(e.prefix):], '^\d\d')
        )
)

select
    e.site,
    m.series,
    m.quantity,
    e.sensor,
    e.start_ts,
    e.stop_ts,
    e.reason,
    e.load_id,
    m.series_id
from stored_exclusions as e
inner join matches as m on e.site = m.site and coalesce(lower(e.sensor), '') = m.prefix
