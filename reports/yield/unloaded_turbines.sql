-- Turbines of the asset table that have no records, and so are no part of the farm.
select a.asset from assets as a
anti join series as s on a.site = s.site and a.asset = s.asset and s.kind = 'turbine'
where a.site = $site
order by a.asset
