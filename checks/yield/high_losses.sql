-- A record whose large losses the yield carries into the future.
with records as (
    select site, 100 * (1 - fit.measured_net_mwh / fit.measured_gross_mwh) as loss_pct from yield_fit
    where fit.gross_mwh is not null and plant.has_power and plant.operating_loss_pct is null
)

select
    site,
    'warning' as severity,
    concat(
        'The record lost ', in_decimals(loss_pct, 0), '% to abnormal operation, and the net energy assumes that this goes on.'
    ) as message,
    'If it will not, set `operating_loss_pct`.' as remedy
from records
where loss_pct > most_recorded_loss_pct()
