-- Removes the site's standard winds, which the next two scripts store afresh.
-- Runs after: measurements, models

delete from readings
where series_id in (select s.series_id from stored_series as s where s.site = $site and s.kind = 'standard');

delete from stored_series where site = $site and kind = 'standard';
