-- One row per ordered pair of sites with turbines: the correlation of their farms' monthly mean power. It reads the stored
-- tables, so that the scope of one site still sees the others.
-- :other_site: Name of the second site.
-- :n_months: Months in which both have enough power data.
-- :r: Correlation over those months, where there are at least six.
with farms as (
    select
        s.site,
        s.series_id,
        s.lat,
        s.lon,
        s.step_s,
        coalesce(chosen.value::double, d.min_coverage) as min_coverage
    from stored_series as s
    cross join default_settings as d
    left join stored_settings as chosen on s.site = chosen.site and chosen.key = 'min_coverage'
    where s.kind = 'farm' and list_contains(s.quantities, 'power_kw')
    qualify count(*) over () > 1
),

months as (
    select
        f.site,
        date_trunc('month', r.ts)::date as month,
        avg(r.power_kw) as power_kw
    from clean_readings as r
    inner join farms as f on r.series_id = f.series_id
    where r.power_kw is not null
    group by 1, 2
    having count(*) * reading_seconds(month, any_value(f.step_s)) >= any_value(f.min_coverage) * 86400 * day(last_day(month))
),

shared as (
    select
        a.site,
        b.site as other_site,
        count(*) as n_months,
        finite(corr(a.power_kw, b.power_kw)) as r
    from months as a
    inner join months as b on a.month = b.month and a.site != b.site
    group by a.site, b.site
)

select
    a.site,
    b.site as other_site,
    distance_km(a.lat, a.lon, b.lat, b.lon) as distance_km,
    coalesce(shared.n_months, 0) as n_months,
    if(shared.n_months >= 6, shared.r, null) as r,
    case
        when coalesce(shared.n_months, 0) < 6 then 'fewer than six shared months'
        when shared.r is null then 'the power is the same in every month'
    end as reason
from farms as a
inner join farms as b on a.site != b.site
left join shared on a.site = shared.site and b.site = shared.other_site
