-- One row per grid_id of a relation of nodes (grid_id, lat, lon): the grid's middle node, and its step along the coarser
-- axis there, km. It needs no rows or columns, so it serves for any projection.
create macro grid_steps(nodes) as table
with step_middles as (
    select
        grid_id,
        avg(lat) as lat,
        degrees(atan2(avg(sin(radians(lon))), avg(cos(radians(lon))))) as lon
    from query_table(nodes)
    group by grid_id
),

step_probes as (
    select
        n.grid_id,
        min((distance_km(m.lat, m.lon, n.lat, n.lon), n.lat, n.lon)::struct(km double, lat double, lon double)) as node
    from query_table(nodes) as n
    inner join step_middles as m on n.grid_id = m.grid_id
    group by n.grid_id
),

step_sides as (
    select
        p.grid_id,
        p.node.lat as lat,
        p.node.lon as lon,
        direction_sector(
            degrees(atan2(east_km(p.node.lon, n.lat, n.lon), north_km(p.node.lat, p.node.lon, n.lat, n.lon))), 4
        ) as side,
        min(distance_km(p.node.lat, p.node.lon, n.lat, n.lon)) as km
    from query_table(nodes) as n
    inner join step_probes as p on n.grid_id = p.grid_id
    where distance_km(p.node.lat, p.node.lon, n.lat, n.lon) > 0.01
    group by 1, 2, 3, 4
)

select grid_id, lat, lon, max(km) as step_km
from step_sides
group by grid_id, lat, lon
