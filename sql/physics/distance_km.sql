-- Great-circle distance between two positions in degrees, km, on a sphere of radius 6,371 km.
create macro distance_km(lat1, lon1, lat2, lon2) as
2 * 6371 * asin((1 - 1e-15) * sqrt(
    pow(sin(radians(lat2 - lat1) / 2), 2)
    + cos(radians(lat1)) * cos(radians(lat2)) * pow(sin(radians(lon2 - lon1) / 2), 2)
))
