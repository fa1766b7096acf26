-- The reanalyses that the long term rests on, the closest first.
select dataset as reanalysis, daily_r from yield_datasets
where site = $site and in_blend
order by daily_r desc, dataset
