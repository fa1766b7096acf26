-- refresh_spans: when each id that is no total was at work. One with no power at all is judged by its wind.

create or replace temp table refresh_spans as
with logged as (
    select
        series_id,
        sum(n_powers) > 0 as has_power,
        if(has_power, sum(n_powers), sum(n_speeds)) as n_readings,
        sum(n_idle) as n_idle,
        if(has_power, min(power_from), min(speed_from)) as logged_from,
        if(has_power, max(power_to), max(speed_to)) as logged_to,
        min(producing_from) as producing_from
    from refresh_days
    group by series_id
)

select
    s.series_id,
    s.asset,
    s.step_s,
    s.rated_kw,
    s.peak_kw,
    a.lat,
    a.lon,
    a.commissioned,
    a.retired,
    a.same_as,
    a.asset is not null as is_listed,
    coalesce(l.n_readings, 0) as n_readings,
    l.n_idle,
    l.logged_from,
    -- Nothing but zeros for weeks on end, from the first reading on, is a turbine that was not yet running.
    coalesce(l.has_power and count(l.producing_from) over () > 0, false)
    and date_diff('day', l.logged_from, coalesce(l.producing_from, l.logged_to)) >= least_late_start_days() as starts_idle,
    case
        when a.commissioned > l.logged_to then null
        when a.commissioned is not null and l.logged_from is not null then greatest(a.commissioned, l.logged_from)
        when starts_idle then l.producing_from
        else l.logged_from
    end as first_ts,
    if(l.logged_to is null, null, least(l.logged_to, a.retired)) as last_ts
from series as s
left join logged as l on s.series_id = l.series_id
left join assets as a on s.site = a.site and s.asset = a.asset
anti join refresh_totals as t on s.series_id = t.series_id
where s.site = $site and s.kind = 'turbine';
