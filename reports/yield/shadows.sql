-- The sectors in which each anemometer with a twin stands in the tower's shadow.
select b.* exclude (site) from tower_shadow as b
semi join yield_targets as t on b.site = t.site and t.kind = 'mast'
where b.site = $site
order by b.height_m desc, b.sensor
