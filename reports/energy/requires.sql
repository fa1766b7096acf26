-- Why the catalogue rules this report out, if it does.
select
    case
        when not exists (select 1 from energy_turbines where site = $site)
            then 'it has no measured power to test estimates on. Load SCADA records.'
        when not exists (select 1 from energy_sources where site = $site)
            then 'it has no wind for the period of its power. Load a mast or a reanalysis.'
        when (select max(date_diff('month', first_ts, last_ts)) from energy_types where site = $site) < 3
            then 'its power records are too short. Leaving a month out needs at least four.'
    end as reason
