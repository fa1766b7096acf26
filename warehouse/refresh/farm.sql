-- Stores the farm series, as the views farm_series and farm_records define it.

delete from readings
where series_id in (select s.series_id from stored_series as s where s.site = $site and s.kind = 'farm');

delete from stored_series where site = $site and kind = 'farm';

insert into stored_series by name
select * from farm_series where site = $site;

insert into readings by name
select
    s.series_id,
    f.* exclude (site)
from farm_records as f
inner join stored_series as s on f.site = s.site and s.kind = 'farm'
where f.site = $site
order by f.ts;
