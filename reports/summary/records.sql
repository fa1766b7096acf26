-- The data that the site has, by source.
with spans as (
    select
        case kind when 'turbine' then 1 when 'mast' then 2 else 5 end as place,
        case kind when 'turbine' then 'SCADA' when 'mast' then 'Mast' else dataset end as source,
        first_ts,
        last_ts
    from site_series
    where site = $site and kind in ('turbine', 'mast', 'model')
    union all
    select 3, 'Meter', start_ts, stop_ts - interval 1 second from windetl_store.meter_readings
    where site = $site
)

select source, place < 5 as is_measured, min(first_ts) as first_ts, max(last_ts) as last_ts from spans
group by place, source
order by place, source
