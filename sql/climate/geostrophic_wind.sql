-- One row per node of sea-level pressure that other nodes surround, and time: its geostrophic and its standard wind.
-- :series: Name of the node's pressure series.
select * from geostrophic_wind_with(null, 1)
