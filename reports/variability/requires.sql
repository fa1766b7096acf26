-- Why the catalogue rules this report out, if it does.
select 'it has no wind. Load SCADA or mast records, or a reanalysis.' as reason
where not exists (select 1 from variability_series where site = $site)
