-- Why the catalogue rules this report out, if it does.
select 'it has no measurements. Load SCADA or mast records.' as reason
where not exists (select 1 from series where site = $site and kind in ('turbine', 'mast'))
