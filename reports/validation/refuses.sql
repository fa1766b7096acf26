-- Why the readings rule this report out, if they do.
select 'its measurements and its reanalysis share fewer than 30 usable time steps (monthly means give none).' as reason
where not exists (select 1 from recommended_calibration where site = $site)
