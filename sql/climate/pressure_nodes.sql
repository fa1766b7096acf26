-- One row per model node whose sea-level pressure can give a wind. Means of more than a day cannot: the gradient of a
-- mean pressure gives the vector mean of the wind, which is far below its mean speed.
-- :site: The site that the node was loaded for, if any.
select
    min(series_id) over (partition by site, dataset, member) as grid_id,
    site,
    dataset,
    member,
    series,
    lat,
    lon,
    try_cast(attributes['terrain_m'] as double) as terrain_m,
    step_s,
    first_ts,
    last_ts,
    series_id
from stored_series
where kind = 'model' and lat is not null and lon is not null and list_contains(quantities, 'sea_level_pressure_hpa')
    and (sampling = 'instant' or coalesce(step_s, 0) <= 86400)
qualify row_number() over (partition by site, dataset, member, lat, lon order by series_id) = 1
