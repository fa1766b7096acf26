-- refresh_totals: the ids that are no turbine, but the sum or the mean of the others. No real turbine keeps so close to
-- either from day to day.

create or replace temp table refresh_totals as
with units as (
    select
        s.series_id,
        s.peak_kw,
        s.peak_kw > least_total_ratio() * min(s.peak_kw) over () as may_be_sum,
        lower(a.same_as) = 'total' as is_named,
        coalesce(a.commissioned is not null or a.rotor_diameter_m is not null, false) as is_described
    from stored_series as s
    left join assets as a on s.site = a.site and s.asset = a.asset
    where s.site = $site and s.kind = 'turbine'
),

sums as (
    select own.series_id, own.energy_kwh / sum(other.energy_kwh) as ratio
    from refresh_days as own
    inner join units as large on own.series_id = large.series_id and large.may_be_sum and not large.is_described
    inner join refresh_days as other on own.day = other.day
    inner join units as small on other.series_id = small.series_id and large.peak_kw > least_total_ratio() * small.peak_kw
    group by own.series_id, own.day, own.energy_kwh, large.peak_kw
    having count(*) > 1 and own.energy_kwh > 24 * producing_share() * large.peak_kw
),

summed as (
    select series_id from sums
    group by series_id
    having
        count(*) >= least_total_days() and mad(ratio) < most_total_scatter()
        and abs(median(ratio) - 1) < most_total_difference()
),

means as (
    select
        d.series_id,
        d.energy_kwh * (count(*) over one_day - 1) / (sum(d.energy_kwh) over one_day - d.energy_kwh) as ratio
    from refresh_days as d
    anti join summed on d.series_id = summed.series_id
    where d.energy_kwh > 0
    window one_day as (partition by d.day)
    qualify count(*) over one_day > 2
),

averaged as (
    select series_id, median(abs(ratio - 1)) as distance from means
    group by series_id
    having count(*) >= least_total_days()
    qualify distance < most_mean_distance() and lead(distance) over (order by distance) > most_total_scatter()
)

select series_id, if(is_named, 'asset table', 'values') as basis from units
where
    is_named or series_id in (select summed.series_id from summed)
    or (not is_described and series_id in (select averaged.series_id from averaged));
