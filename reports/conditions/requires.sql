-- Why the catalogue rules this report out, if it does.
select 'it has no measured wind at steps of under a day. Load mast, lidar or SCADA records.' as reason
where not exists (
    select 1 from series
    where site = $site and kind in ('turbine', 'mast') and list_contains(quantities, 'speed_ms') and step_s < 86400
)
