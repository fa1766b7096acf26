-- One row per dataset, node and layer with a wind speed: the points of its atlas. A node that was loaded both with the
-- grid and for a site counts once.
-- :surface: land or sea, where the dataset has a mask: land from a land fraction of one half.
with models as (
    select
        *,
        max(try_cast(attributes['land_fraction'] as double)) over (partition by dataset, asset) as land_fraction
    from series
    where kind = 'model'
),

points as (
    select * from models
    where list_contains(quantities, 'speed_ms') or attributes['summarised'] is not null
    qualify row_number() over (
        partition by dataset, asset, if(lat is null, site, null), height_m, level_hpa, member
        order by site nulls first
    ) = 1
)

select
    dataset,
    series,
    asset,
    lat,
    lon,
    height_m,
    level_hpa,
    member,
    concat_ws(
        ', ', coalesce(printf('%g m', height_m), printf('%g hPa', level_hpa), 'unknown height'), 'member ' || member
    ) as layer,
    dense_rank() over (
        partition by dataset order by member nulls first, abs(height_m - 100) nulls last, height_m, level_hpa desc
    )::integer as layer_rank,
    case when land_fraction >= 0.5 then 'land' when land_fraction < 0.5 then 'sea' end as surface,
    step_s,
    sampling,
    first_ts,
    last_ts,
    attributes
from points
