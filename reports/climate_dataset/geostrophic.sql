-- The mean geostrophic and standard wind of each node from sea-level pressure, and how the model's own wind follows it.
select * exclude (dataset) from geostrophic_means_with($site)
where dataset = $dataset
order by lat, lon
