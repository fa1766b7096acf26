-- Ids that were taken for one turbine under two names, for a total of the others, or that hold the same records. The asset
-- table settles each.
with renamed as (
    select
        site,
        list(turbine order by last_ts, turbine) as old_ids,
        list(same_as order by last_ts, turbine) as new_ids,
        in_prose(list(distinct in_date(last_ts))) as dates,
        sum(size_pct) as size_pct
    from farm_ids
    where state = 'renamed' and basis != 'asset table' and not is_stand_in
    group by site
),

days as (
    select
        *,
        count(*) over (partition by turbine_id) as n_days,
        min(turbine_id) over (partition by site, day, round(power_kw, 4)) as first_id
    from turbine_days
    where power_kw > 0
),

twins as (
    select own.site, own.turbine, other.turbine as other, own.farm_share
    from days
    inner join farm_ids as own on days.turbine_id = own.series_id
    inner join farm_ids as other on days.first_id = other.series_id
    where days.first_id != days.turbine_id and not (own.is_listed and other.is_listed)
    group by own.site, own.turbine, other.turbine, own.farm_share
    having count(*) >= greatest(least_twin_share() * any_value(days.n_days), least_share_days())
)

select
    site,
    in_prose(old_ids) as subject,
    'warning' as severity,
    concat(
        in_prose(new_ids), if(len(new_ids) = 1, ' is', ' are'), ' taken to be ', subject, ' under ',
        if(len(new_ids) = 1, 'a new name. It begins when the other ends', 'new names. They begin when the others end'),
        ', on ', dates, '. If the old and the new are all running, the farm gives ', in_decimals(size_pct, 0), '% more.'
    ) as message,
    'Confirm it with `same_as` in the asset table, or deny it with the dates `commissioned` and `retired`.' as remedy,
    size_pct as effect_pct
from renamed
union all
select
    site,
    turbine,
    'warning',
    concat(
        turbine, ' is taken to be ', same_as, ' under another name. It fills or repeats that record from ', in_date(first_ts),
        ' to ', in_date(last_ts), ', and is used in its place.'
    ),
    'Confirm it with `same_as` in the asset table, or deny it by listing both there.',
    null
from farm_ids
where is_stand_in and basis != 'asset table'
union all
select
    site,
    turbine,
    'warning',
    concat(turbine, ' is the sum or the mean of the other turbines, so it is left out of the farm.'),
    'Confirm it with `same_as` = total in the asset table. If it is a turbine, give its `commissioned` date there.',
    null
from farm_ids
where state = 'total' and basis != 'asset table'
union all
select
    site,
    in_prose(list(turbine order by turbine)) as copies,
    'warning',
    concat(
        'The power of ', copies, ' is the very same as that of ', in_prose(list_sort(list(distinct other))),
        '. Each is counted as a turbine. If they are copies, the farm gives ', in_decimals(100 * sum(farm_share), 0), '% less.'
    ),
    'Give a copy its `same_as` in the asset table, or list each real turbine there.',
    -100 * sum(farm_share)
from twins
group by site
