-- Four rows for each row of a relation of places (place, grid_id, lat, lon, span_km, n_bearings): the pressure nodes
-- nearest to the points half a span to its north, east, south and west, with the weights, 1/km, that give the slope of
-- the least-squares plane through them. With 8 bearings, the diagonals stand in where one of those is missing. A place
-- that nodes do not surround, or that has ground above 1,000 m under one, has no rows.
create macro pressure_stencil(places) as table
with stencil_nodes as (
    select * from pressure_nodes
    where grid_id in (select p.grid_id from query_table(places) as p)
),

stencil_reaches as (
    select grid_id, 1.5 * step_km as reach_km from grid_steps(stencil_nodes)
    where step_km <= 600
),

-- Nodes are looked up in cubes of space, which have no trouble with the poles or the date line. Each node is entered
-- in the eight cubes that hold every point within reach of it.
stencil_cubes as (
    select
        n.*,
        g.reach_km,
        floor(6371 * cos(radians(n.lat)) * cos(radians(n.lon)) / (2 * g.reach_km) + c.corner % 2 - 0.5)::integer as i,
        floor(6371 * cos(radians(n.lat)) * sin(radians(n.lon)) / (2 * g.reach_km) + c.corner // 2 % 2 - 0.5)::integer as j,
        floor(6371 * sin(radians(n.lat)) / (2 * g.reach_km) + c.corner // 4 - 0.5)::integer as k
    from stencil_nodes as n
    inner join stencil_reaches as g on n.grid_id = g.grid_id
    cross join range(8) as c (corner)
),

stencil_aims as (
    select
        p.*,
        b.bearing,
        sin(radians(b.bearing)) as east,
        cos(radians(b.bearing)) as north,
        p.span_km / 2 as half_km,
        6371 * cos(radians(p.lat)) - half_km * north * sin(radians(p.lat)) as outward_km,
        floor((outward_km * cos(radians(p.lon)) - half_km * east * sin(radians(p.lon))) / (2 * g.reach_km))::integer as i,
        floor((outward_km * sin(radians(p.lon)) + half_km * east * cos(radians(p.lon))) / (2 * g.reach_km))::integer as j,
        floor((6371 * sin(radians(p.lat)) + half_km * north * cos(radians(p.lat))) / (2 * g.reach_km))::integer as k
    from query_table(places) as p
    inner join stencil_reaches as g on p.grid_id = g.grid_id
    inner join range(0, 360, 45) as b (bearing) on b.bearing % (360 // p.n_bearings) = 0
    where coriolis(p.lat) is not null
),

stencil_candidates as (
    select
        a.place,
        a.grid_id,
        a.bearing,
        n.series_id,
        n.terrain_m,
        n.reach_km,
        east_km(a.lon, n.lat, n.lon) as x,
        north_km(a.lat, a.lon, n.lat, n.lon) as y,
        x * a.east + y * a.north as ahead_km,
        abs(x * a.north - y * a.east) as aside_km,
        sqrt(pow(ahead_km - a.half_km, 2) + pow(aside_km, 2)) as miss_km
    from stencil_aims as a
    inner join stencil_cubes as n on a.grid_id = n.grid_id and a.i = n.i and a.j = n.j and a.k = n.k
),

stencil_picks as (
    select * from stencil_candidates
    where ahead_km > greatest(aside_km, 0.1) and miss_km <= reach_km
    qualify row_number() over (partition by place, grid_id, bearing order by miss_km, series_id) = 1
),

stencil_crosses as (
    select * from stencil_picks
    qualify count(*) over (partition by place, grid_id, bearing % 90) = 4
),

stencil_chosen as (
    select * from stencil_crosses
    qualify bearing % 90 = min(bearing % 90) over (partition by place, grid_id)
),

stencil_moments as (
    select
        *,
        x - avg(x) over stencil as dx,
        y - avg(y) over stencil as dy,
        4 * var_pop(x) over stencil as sxx,
        4 * var_pop(y) over stencil as syy,
        4 * covar_pop(x, y) over stencil as sxy,
        max(terrain_m) over stencil as highest_m
    from stencil_chosen
    window stencil as (partition by place, grid_id)
)

select
    place,
    grid_id,
    series_id as node_id,
    (syy * dx - sxy * dy) / (sxx * syy - sxy * sxy) as east_weight,
    (sxx * dy - sxy * dx) / (sxx * syy - sxy * sxy) as north_weight,
    sqrt(sxx + syy) as span_km,
    highest_m as terrain_m
from stencil_moments
where sxx * syy - sxy * sxy > 0.01 * sxx * syy and coalesce(highest_m, 0) <= 1000
