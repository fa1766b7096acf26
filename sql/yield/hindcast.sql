-- One row per site and whole month of its reanalysis record: what the site would have given. Every hour is predicted,
-- then summed. A month that some references lack comes from the best that has it. Energy is NULL for a mast without a
-- power curve: see yield_summary.
-- :reference: The datasets that most of the month was predicted from.
-- :mean_speed_ms: Mean wind speed at the measured height, m/s.
with months as (
    select site, net_share, unnest(fit.hindcast) as item from yield_fit
)

select
    site,
    item.month,
    item.reference,
    item.mean_speed_ms,
    item.gross_mwh,
    item.gross_mwh * net_share as net_mwh
from months
