-- One row per site and wind at a height that is brought to the standard wind: how, or why it cannot be. These are the
-- masts, the farm, the turbines of a farm of up to five, and each dataset's interpolated series and four nearest nodes.
-- :series: Name of the standard series.
-- :charnock: Charnock's constant of the site.
-- :height_m: Height of the source, m.
with candidates as (
    select * from site_series
    where kind != 'standard' and not is_spare and level_hpa is null
    qualify case kind
        when 'turbine' then count(*) over (partition by site, kind) <= 5
        when 'model' then row_number() over (partition by site, kind, dataset, member, height_m order by rank) <= 4
        else true
    end
),

terrain_tables as (
    select site, sensor, height_m, load_id, count(*) as n_sectors, min(sector_deg) as first_deg, count(z0_m) > 0 as has_z0
    from terrain
    group by site, sensor, height_m, load_id
),

matched as (
    select
        s.*,
        t.sensor as terrain_sensor,
        t.height_m as terrain_height_m,
        t.n_sectors,
        t.first_deg,
        case
            when c.offshore then 'charnock'
            when list_contains(s.quantities, 'direction_deg') and (t.has_z0 or (not t.has_z0 and c.z0 is not null))
                then 'terrain'
            when c.z0 is not null then 'z0'
        end as standard_method,
        c.z0,
        c.charnock,
        coalesce(s.lat, sites.lat) as place_lat,
        coalesce(s.lon, sites.lon) as place_lon,
        t.has_z0
    from candidates as s
    inner join sites on s.site = sites.site
    inner join site_settings as c on s.site = c.site
    left join terrain_tables as t
        on s.site = t.site and (t.sensor is null or not s.is_measured or starts_with(s.asset, t.sensor))
    qualify row_number() over (
        partition by s.site, s.series_id
        order by if(s.is_measured, -1, 1) * coalesce(length(t.sensor), 0), t.sensor, abs(t.height_m - s.height_m), t.height_m
    ) = 1
)

select
    site,
    site || '/standard/' || case
        when kind = 'farm' then 'farm'
        when starts_with(series, site || '/') then series[length(site) + 2:]
        else series
    end as series,
    series as source_series,
    standard_method,
    case
        when standard_method is null and has_z0 then 'it has no directions for the terrain table, and no roughness: set z0'
        when standard_method is null then 'the site has no roughness: set z0 or offshore, or load a terrain table'
        when place_lat is null then 'the site has no latitude: set lat'
        when coriolis(place_lat) is null then 'the drag law fails within 10° of the equator'
        when height_m is null and kind in ('turbine', 'farm') then 'its height is unknown: set hub_height_m'
        when height_m is null then 'its height is unknown: load it again with --height'
        when height_m > 300 then 'it is above 300 m, beyond the logarithmic profile'
        when standard_method = 'z0' and height_m < 5 * z0 then 'it is less than five roughness lengths above the ground'
    end as reason,
    is_measured,
    place_lat as lat,
    place_lon as lon,
    height_m,
    z0 as z0_m,
    charnock,
    terrain_sensor,
    terrain_height_m,
    if(standard_method = 'terrain', n_sectors, null) as n_sectors,
    first_deg as first_sector_deg,
    series_id as source_id
from matched
