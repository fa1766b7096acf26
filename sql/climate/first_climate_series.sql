-- The rows of climate_series that are models, or the leading measured series of their site.
select * from climate_series
where not is_measured or rank = 1
