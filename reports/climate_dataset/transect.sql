-- The mean wind at the nodes along the transect, and at the reference points with that of their nearest nodes.
select
    * exclude (dataset),
    name is not null as is_reference,
    mean_speed_ms - reference_ms as difference_ms
from transect_with($site)
where dataset = $dataset
order by is_reference, along_km, name
