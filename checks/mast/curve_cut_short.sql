-- A power curve that ends at full power, below any turbine's cut-out. The effect is that of stopping there.
with curves as (
    select
        c.site,
        c.turbine_model,
        c.ends_ms,
        c.curve.speed_ms[-1] as cut_out_ms,
        100 * sum(b.n * curve_kw(b.curve, b.speed_ms) * (b.speed_ms > c.ends_ms)::integer)
        / sum(b.n * curve_kw(b.curve, b.speed_ms)) as above_pct
    from mast_curves as c
    inner join yield_targets as t on c.series = t.series
    inner join mast_speed_bins as b on c.site = b.site
    where c.ends_ms is not null
    group by all
)

select
    site,
    turbine_model as subject,
    'warning' as severity,
    printf(
        'The power curve of %s ends at %g m/s, still at full power. It was held level up to %g m/s. '
        || 'The wind above its end gives %.0f%% of the energy.',
        turbine_model, ends_ms, cut_out_ms, coalesce(finite(above_pct), 0)
    ) as message,
    'Load the whole curve with `windetl load power-curve`, ending with a row of no power at the cut-out.' as remedy,
    -finite(above_pct) as effect_pct
from curves
