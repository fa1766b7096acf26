-- The zones of the site's settings.
select rank as zone_rank, name as zone, lon as west, lat as south, east_lon as east, north_lat as north
from spatial_places
where site = $site and key = 'zones'
order by rank
