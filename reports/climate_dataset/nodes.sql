-- The mean and standard deviation of the speed at each node.
select n.lat, n.lon, n.land_fraction, m.mean_speed_ms, m.sd_speed_ms
from spatial_nodes_with($site) as n
inner join series_summary as m on n.series = m.series
where n.dataset = $dataset
order by n.lat, n.lon
