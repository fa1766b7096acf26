-- Where a wind with eastward and northward components u and v comes from, degrees clockwise from north.
-- NULL for no wind.
create macro wind_direction(u, v) as
case when abs(u) + abs(v) > 1e-9 then (degrees(atan2(-u, -v)) + 360) % 360 end
