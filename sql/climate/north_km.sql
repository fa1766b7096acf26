-- How far north the second position lies on the plane that touches the Earth at the first, km.
create macro north_km(lat1, lon1, lat2, lon2) as
6371 * (cos(radians(lat1)) * sin(radians(lat2)) - sin(radians(lat1)) * cos(radians(lat2)) * cos(radians(lon2 - lon1)))
