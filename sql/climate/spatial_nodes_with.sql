-- One row per dataset and position: the wind that spatial figures use under the settings of a site (NULL for the
-- defaults). It is the first member's, at the height nearest to spatial_height_m, or else at the lowest pressure level.
create macro spatial_nodes_with(site_name) as table
with levelled as (
    select s.*
    from series as s
    cross join settings_or_defaults(site_name) as c
    where s.kind = 'model' and s.lat is not null and s.lon is not null and list_contains(s.quantities, 'speed_ms')
    qualify rank() over (
        partition by s.dataset order by abs(s.height_m - c.spatial_height_m), s.height_m, s.level_hpa desc, s.member, s.step_s
    ) = 1
)

select
    dataset,
    dataset as grid_id,
    series,
    series_id,
    lat,
    lon,
    height_m,
    level_hpa,
    step_s,
    first_ts,
    last_ts,
    try_cast(attributes['land_fraction'] as double) as land_fraction
from levelled
qualify row_number() over (partition by dataset, lat, lon order by site nulls first, series_id) = 1
