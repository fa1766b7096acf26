-- Whether a position lies in a box, which may cross the date line.
create macro in_box(lat, lon, west, south, east, north) as
lat between south - 1e-5 and north + 1e-5
and (lon - west + 720 + 1e-5) % 360 <= if(east - west >= 360, 360, ((east - west) % 360 + 360) % 360) + 2e-5
