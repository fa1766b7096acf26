-- Limits on single turbines or on the whole farm that cost a sizeable share of the energy, and a farm without a rating that
-- looks capped.
with days as (
    select
        *,
        sum(loss_mwh) over (partition by site order by day) / sum(loss_mwh) over (partition by site) as share
    from abnormal_energy
    where loss = 'Curtailment' and loss_mwh > 0
),

periods as (
    select site, min(day) filter (where share >= stray_loss_share()) as first_day,
        min(day) filter (where share >= 1 - stray_loss_share()) as last_day
    from days
    group by site
),

tops as (
    select c.site, min((c.bin + 0.5) / 2) as knee_ms, any_value(f.capacity_mw) as capacity_mw
    from free_curves as c
    inner join farm_sizes as f on c.site = f.site
    semi join yield_fit as y on c.site = y.site and y.plant.kind = 'farm' and y.fit.gross_mwh is not null
    where not f.is_rated and c.power_kw >= full_power_share() * 1000 * f.capacity_mw
    group by c.site
)

select
    l.site,
    l.site as subject,
    'warning' as severity,
    concat(
        'Curtailment cost ', in_decimals(l.loss_pct, 1), '% of the gross energy. The turbines were held below what the wind ',
        'could give', ' from ' || in_month(p.first_day) || ' to ' || in_month(p.last_day),
        '. The figures assume that this goes on. Without it, P50 is ', in_case(c.p50_mwh, c.effect_pct), '.'
    ) as message,
    'Ask whether the limit still applies. If not, set `operating_loss_pct` to the losses that remain.' as remedy,
    c.effect_pct
from yield_losses as l
inner join yield_alternatives as c on l.site = c.site and c.basis = 'uncurtailed'
left join periods as p on l.site = p.site
where l.loss = 'Curtailment' and l.loss_pct >= most_curtailed_pct()
union all
select
    site,
    'rating',
    'warning',
    concat(
        'The farm may be capped throughout, at ', in_kw(round(1000 * capacity_mw)), '. It nears that power at only ',
        in_decimals(knee_ms, 1), ' m/s. The figures assume that it stays so.'
    ),
    'Load an asset table, or give `--rated-kw`, so that a cap can be told from full power.',
    null
from tops
where knee_ms < lowest_full_power_ms()
