-- The rows of conditions_sources that are masts.
select * from conditions_sources
where kind = 'mast'
