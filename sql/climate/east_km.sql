-- How far east the second position lies on the plane that touches the Earth at the first, km.
create macro east_km(lon1, lat2, lon2) as
6371 * cos(radians(lat2)) * sin(radians(lon2 - lon1))
