-- Why the readings rule this report out, if they do.
select 'none of its series has two valid speeds.' as reason
where not exists (select 1 from climate_records where site = $site)
