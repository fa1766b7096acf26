-- One row per site and turbine of the asset tables. The newest load that gives a value wins.
select
    site,
    asset,
    arg_max(lat, load_id) as lat,
    arg_max(lon, load_id) as lon,
    arg_max(elevation_m, load_id) as elevation_m,
    arg_max(rated_kw, load_id) as rated_kw,
    arg_max(hub_height_m, load_id) as hub_height_m,
    arg_max(rotor_diameter_m, load_id) as rotor_diameter_m,
    arg_max(manufacturer, load_id) as manufacturer,
    arg_max(turbine_model, load_id) as turbine_model,
    arg_max(commissioned, load_id) as commissioned,
    arg_max(retired, load_id) as retired,
    arg_max(same_as, load_id) as same_as
from stored_assets
group by site, asset
