-- Stores each id's state. The farm is the turbines in service at the end of the record, with the ids that they had before.

delete from windetl_store.turbine_service where site = $site;

insert into windetl_store.turbine_service by name
with recursive lasting as (
    select
        s.*,
        max(s.last_ts) over () as farm_to,
        coalesce(s.retired <= (select max(d.day) + 1 from refresh_days as d), false) as is_retired,
        list(s.last_ts) over () as ends,
        len(list_filter(ends, lambda e: abs(date_diff('hour', e, s.last_ts)) <= 24 * same_end_days())) as n_ending
    from refresh_spans as s
    anti join refresh_renames as r on s.series_id = r.old_id
    where s.first_ts is not null
),

-- Where most turbines end together, it is their export that ended.
serving as (
    select series_id from lasting
    qualify not is_retired and (
        retired is not null or date_diff('day', last_ts, farm_to) < least_retired_days() or 2 * n_ending > count(*) over ()
    )
),

chains (series_id, turbine_id) as (
    select series_id, series_id from serving
    union all
    select r.old_id, chains.turbine_id
    from refresh_renames as r
    inner join chains on r.new_id = chains.series_id
)

select
    $site as site,
    s.series_id,
    case when r.new_id is not null then 'renamed' when c.turbine_id is not null then 'in service' else 'retired' end as state,
    case
        when r.new_id is not null then if(r.is_stated, 'asset table', 'dates')
        when s.retired is not null or (s.first_ts is null and s.commissioned is not null) then 'asset table'
        when s.logged_from is null then 'no valid reading'
        when s.first_ts is null then 'no production'
        else 'dates'
    end as basis,
    r.new_id as successor_id,
    c.turbine_id,
    s.logged_from,
    s.first_ts,
    if(s.first_ts is null, null, s.last_ts) as last_ts,
    coalesce(s.rated_kw, if(c.turbine_id is null, null, max(s.rated_kw) over (partition by c.turbine_id))) as rated_kw,
    s.n_readings,
    s.series_id in (select o.series_id from refresh_omissions as o) as omits_idle
from refresh_spans as s
left join refresh_renames as r on s.series_id = r.old_id
left join chains as c on s.series_id = c.series_id
union all by name
select
    $site as site,
    t.series_id,
    'total' as state,
    t.basis,
    min(d.power_from) as first_ts,
    max(d.power_to) as last_ts,
    coalesce(sum(d.n_powers), 0) as n_readings,
    false as omits_idle
from refresh_totals as t
left join refresh_days as d on t.series_id = d.series_id
group by t.series_id, t.basis;
