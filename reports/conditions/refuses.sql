-- Why the readings rule this report out, if they do.
select 'it has no valid measured wind.' as reason
where not exists (select 1 from conditions_sources where site = $site)
