-- One row per site and turbine type, with the months of its first wind source.
-- :n_turbines: Turbines of the type.
-- :n_partial: Those whose records cover only part of the type's period.
-- :turbine_kw: Rating of one turbine, kW.
-- :curve_name: The loaded curve that applies.
-- :curve_peak_kw: Its highest power, kW.
-- :n_months: Months that count.
-- :first_month: The first of them.
-- :last_month: The last of them.
-- :n_missing_months: Months between them that do not count.
-- :n_idle_months: Months with next to no power.
-- :mean_mwh: Energy of a mean month, MWh.
-- :rank: Order of display, the largest first.
-- :is_scored: Whether any method has a score for it.
with months as (
    select
        m.site,
        m.turbine_model,
        count(*) as n_months,
        min(m.month) as first_month,
        max(m.month) as last_month,
        count(*) filter (where m.measured_kw <= idle_month_share() * y.full_kw) as n_idle_months,
        avg(m.measured_kw * 0.024 * day(last_day(m.month))) as mean_mwh
    from energy_months as m
    inner join energy_sources as s on m.site = s.site and m.turbine_model = s.turbine_model and m.wind_source = s.wind_source
    inner join energy_types as y on m.site = y.site and m.turbine_model = y.turbine_model
    group by m.site, m.turbine_model, s.rank
    qualify row_number() over (partition by m.site, m.turbine_model order by count(*) >= 4 desc, s.rank) = 1
),

spans as (
    select
        site,
        turbine_model,
        count(*) filter (where first_ts > type_first_ts + interval 31 day or last_ts < type_last_ts - interval 31 day)
            as n_partial
    from (
        select
            *,
            min(first_ts) over (partition by site, turbine_model) as type_first_ts,
            max(last_ts) over (partition by site, turbine_model) as type_last_ts
        from energy_turbines
        where is_current
    )
    group by site, turbine_model
)

select
    y.site,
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
    m.mean_mwh,
    row_number() over (partition by y.site order by y.full_kw desc nulls last, y.turbine_model)::integer as rank,
    (y.site, y.turbine_model) in (select (r.site, r.turbine_model) from energy_rankings as r where r.is_best) as is_scored
from energy_types as y
inner join spans on y.site = spans.site and y.turbine_model = spans.turbine_model
left join months as m on y.site = m.site and y.turbine_model = m.turbine_model
