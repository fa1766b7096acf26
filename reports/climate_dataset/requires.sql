-- Why the catalogue rules this report out, if it does.
select 'it needs the wind or the sea-level pressure of at least two nodes with positions. For one place, use --site alone.'
    as reason
where (select count(*) from spatial_nodes_with($site) where dataset = $dataset) < 2
    and (select count(*) from pressure_nodes where dataset = $dataset) < 2
union all
select reason from spatial_places
where site = $site and reason is not null
order by reason
