-- Why the catalogue rules this report out, if it does.
select 'it holds no wind speed. Load files with u and v, or with a speed.' as reason
where not exists (select 1 from atlas_points where dataset = $dataset)
