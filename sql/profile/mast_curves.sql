-- One row per series of series_curves: the power curve that its wind is run through. One that ends at full power, below
-- any turbine's cut-out, is held level to the usual one.
-- :ends_ms: Where such a curve's own points end, m/s; NULL for a whole curve.
-- :curve: Its air density, speeds and powers.
with listed as (
    select
        site,
        series,
        any_value(turbine_model) as turbine_model,
        any_value(density_kg_m3) as density_kg_m3,
        max(power_kw) as rated_kw,
        list(speed_ms order by speed_ms) as speeds,
        list(power_kw order by speed_ms) as powers
    from series_curves
    group by site, series
),

-- A load may have added the last point itself, and then says so.
lengthened as (
    select p.site, p.turbine_model, arg_max(contains(array_to_string(l.assumed, ' '), 'held level'), l.load_id) as by_load
    from stored_power_curves as p
    inner join loads as l on p.load_id = l.load_id
    group by p.site, p.turbine_model
),

judged as (
    select
        *,
        speeds[-1] < lowest_cut_out_ms() and powers[-1] >= 0.9 * rated_kw as is_short
    from listed
    inner join lengthened using (site, turbine_model)
)

select
    site,
    series,
    turbine_model,
    rated_kw,
    case
        when is_short then speeds[-1]
        when by_load and speeds[-2] < lowest_cut_out_ms() and powers[-2] = powers[-1] and powers[-1] > 0 then speeds[-2]
    end as ends_ms,
    {
        'density_kg_m3': density_kg_m3,
        'speed_ms': if(is_short, list_append(speeds, usual_cut_out_ms()), speeds),
        'power_kw': if(is_short, list_append(powers, powers[-1]), powers)
    } as curve
from judged
