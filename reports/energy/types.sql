-- The turbine types, largest first, with the months of their first wind source.
with months as (
    select
        m.turbine_model,
        count(*) as n_months,
        min(m.month) as first_month,
        max(m.month) as last_month,
        count(*) filter (where m.measured_kw <= 0.01 * y.full_kw) as n_idle_months,
        avg(m.measured_kw * 0.024 * day(last_day(m.month))) as mean_mwh
    from energy_months as m
    inner join energy_sources as s on m.site = s.site and m.turbine_model = s.turbine_model and m.wind_source = s.wind_source
    inner join energy_types as y on m.site = y.site and m.turbine_model = y.turbine_model
    where m.site = $site
    group by m.turbine_model, s.rank
    qualify row_number() over (partition by m.turbine_model order by count(*) >= 4 desc, s.rank) = 1
),

spans as (
    select
        turbine_model,
        count(*) filter (where first_ts > type_first_ts + interval 31 day or last_ts < type_last_ts - interval 31 day)
            as n_partial
    from (
        select
            *,
            min(first_ts) over (partition by turbine_model) as type_first_ts,
            max(last_ts) over (partition by turbine_model) as type_last_ts
        from energy_turbines
        where site = $site
    )
    group by turbine_model
)

select
    y.turbine_model,
    y.n_turbines,
    spans.n_partial,
    y.rated_kw / y.n_turbines as turbine_kw,
    y.hub_height_m,
    y.curve_name,
    list_max(y.curve_powers_kw) / y.n_turbines as curve_peak_kw,
    coalesce(m.n_months, 0) as n_months,
    m.first_month,
    m.last_month,
    date_diff('month', m.first_month, m.last_month) + 1 - m.n_months as n_missing_months,
    m.n_idle_months,
    m.mean_mwh
from energy_types as y
inner join spans on y.turbine_model = spans.turbine_model
left join months as m on y.turbine_model = m.turbine_model
where y.site = $site
order by y.full_kw desc nulls last, y.turbine_model
