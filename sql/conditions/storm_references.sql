-- The rows of series that the extreme wind of a site rests on.
select * from series
semi join storm_fit using (series)
