-- The rows of series_pairs that set a model against a measured series.
select * from series_pairs
where is_validation
