-- The sectors in which each anemometer with a twin stands in the tower's shadow.
select * exclude (site) from tower_shadow
where site = $site
order by height_m desc, sensor
