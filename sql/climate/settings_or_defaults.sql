-- One row: the settings of a site, or the defaults where the site is NULL.
create macro settings_or_defaults(site_name) as table
select * exclude (site) from site_settings where site = site_name
union all by name
select * from default_settings where site_name is null
