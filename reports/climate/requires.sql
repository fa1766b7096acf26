-- Why the catalogue rules this report out, if it does.
select 'it has no wind at a height above ground. Load SCADA, mast records or a reanalysis.' as reason
where not exists (select 1 from climate_series where site = $site)
