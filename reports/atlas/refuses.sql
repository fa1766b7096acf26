-- Why the readings rule this report out, if they do.
select 'none of its wind speeds is valid.' as reason
where not exists (select 1 from wind_moments semi join (from atlas_points where dataset = $dataset) using (series))
