-- The 12 by 24 table.
select d.* exclude (series) from diurnal_wind as d
semi join conditions_sources as s on d.series = s.series and s.site = $site
order by d.hour_utc, d.calendar_month
