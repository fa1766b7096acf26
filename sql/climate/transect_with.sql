-- One row per dataset and node along the transect of a site (NULL for the default one), and per reference point of the
-- site with its nearest node. Distances are along and off the great circle from the transect's start, km.
create macro transect_with(site_name) as table
with track_nodes as (
    select * from spatial_nodes_with(site_name)
),

track_grids as (
    select * from grid_steps(track_nodes)
),

given as (
    select * from spatial_places where site = site_name and reason is null
),

-- The default runs from the western to the eastern end of the row of nodes through the site, or through the middle.
middles as (
    select
        g.grid_id,
        g.step_km,
        coalesce(any_value(sites.lat), g.lat) as lat,
        coalesce(any_value(sites.lon), g.lon) as lon
    from track_grids as g
    inner join track_nodes as n on g.grid_id = n.grid_id
    left join sites on sites.site = site_name and distance_km(sites.lat, sites.lon, n.lat, n.lon) <= g.step_km
    group by g.grid_id, g.step_km, g.lat, g.lon
),

rows_of_nodes as (
    select
        n.*,
        m.step_km,
        (n.lon - m.lon + 540) % 360 - 180 as east_deg,
        abs(n.lat - m.lat) as off_deg
    from track_nodes as n
    inner join middles as m on n.grid_id = m.grid_id
    where off_deg * 111.2 <= 0.71 * m.step_km and abs(east_deg) <= 60
),

default_ends as (
    select
        grid_id,
        step_km,
        first(struct_pack(lat, lon) order by east_deg, off_deg, lat) as west,
        first(struct_pack(lat, lon) order by -east_deg, off_deg, lat) as east
    from rows_of_nodes
    group by grid_id, step_km
),

ends as (
    select
        d.grid_id,
        d.step_km,
        coalesce(a.lat, d.west.lat) as lat1,
        coalesce(a.lon, d.west.lon) as lon1,
        coalesce(b.lat, d.east.lat) as lat2,
        coalesce(b.lon, d.east.lon) as lon2
    from default_ends as d
    left join given as a on a.key = 'transect' and a.rank = 1
    left join given as b on b.key = 'transect' and b.rank = 2
),

spots as (
    select grid_id, series, null as name, lat, lon, null as reference_ms, 0 as node_km from track_nodes
    union all
    select
        n.grid_id,
        arg_min(n.series, (distance_km(p.lat, p.lon, n.lat, n.lon), n.series)),
        p.name,
        p.lat,
        p.lon,
        p.mean_speed_ms,
        min(distance_km(p.lat, p.lon, n.lat, n.lon))
    from given as p
    cross join track_nodes as n
    where p.key = 'reference_points'
    group by n.grid_id, p.rank, p.name, p.lat, p.lon, p.mean_speed_ms
),

projected as (
    select
        s.*,
        e.step_km,
        distance_km(e.lat1, e.lon1, e.lat2, e.lon2) as length_km,
        distance_km(e.lat1, e.lon1, s.lat, s.lon) / 6371 as arc,
        atan2(east_km(e.lon1, s.lat, s.lon), north_km(e.lat1, e.lon1, s.lat, s.lon))
        - atan2(east_km(e.lon1, e.lat2, e.lon2), north_km(e.lat1, e.lon1, e.lat2, e.lon2)) as angle,
        6371 * atan2(sin(arc) * cos(angle), cos(arc)) as along_km,
        6371 * abs(asin(sin(arc) * sin(angle))) as off_km
    from spots as s
    inner join ends as e on s.grid_id = e.grid_id
),

walked as (
    select arg_min(p.series, (pow(p.along_km - p.length_km * s.stop / 500, 2) + pow(p.off_km, 2), p.series)) as series
    from projected as p
    cross join range(501) as s (stop)
    where p.name is null and p.off_km <= 0.75 * p.step_km and abs(p.along_km - p.length_km * s.stop / 500) <= 0.75 * p.step_km
    group by p.grid_id, s.stop
)

select
    p.grid_id as dataset,
    p.name,
    p.lat,
    p.lon,
    p.along_km,
    p.off_km,
    p.reference_ms,
    p.node_km,
    if(p.node_km <= p.step_km, m.mean_speed_ms, null) as mean_speed_ms,
    p.series
from projected as p
left join series_summary as m on p.series = m.series
where p.name is not null or p.series in (select w.series from walked as w)
