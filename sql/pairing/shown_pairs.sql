-- The rows of series_pairs among the leading series of each side. All of a fleet's would be slow, and unreadable.
select * from series_pairs
where rank <= most_shown_series() and not is_spare
