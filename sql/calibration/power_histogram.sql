-- One row per site, turbine or farm, model series, method and twentieth of full power: how often the modelled and the
-- measured power fall there. The first and last bins are open.
with sides as (
    select
        m.site,
        m.target,
        m.reference,
        m.method,
        unnest([true, false]) as is_modelled,
        unnest([m.modelled_kw, m.measured_kw]) / coalesce(s.rated_kw, s.peak_kw) as load_share
    from modelled_power as m
    inner join series as s on m.target = s.series
),

counted as (
    select
        site,
        target,
        reference,
        method,
        5 * least(greatest(floor(20 * load_share), 0), 19)::integer as from_pct,
        count(*) filter (where is_modelled) as n_modelled,
        count(*) filter (where not is_modelled) as n_measured
    from sides
    where load_share is not null
    group by all
)

select
    * exclude (n_modelled, n_measured),
    100 * n_modelled / sum(n_modelled) over calibrated as modelled_pct,
    100 * n_measured / sum(n_measured) over calibrated as measured_pct
from counted
window calibrated as (partition by site, target, reference, method)
