-- Removes the site's standard winds, which standard_from_wind.sql and standard_from_pressure.sql store afresh.

delete from readings
where series_id in (select s.series_id from stored_series as s where s.site = $site and s.kind = 'standard');

delete from stored_series where site = $site and kind = 'standard';
