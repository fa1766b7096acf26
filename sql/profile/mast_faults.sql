-- One row per site and spell in which anemometers of its mast cannot all be right.
-- :kind: stalled; twin, against its twin; pair, where either twin may be wrong; or height, against the other heights.
-- :sensors: The sensors in doubt.
-- :against: The sensors that they were compared with.
-- :first_ts: Start of the spell, to within a week unless the sensor stalled.
-- :last_ts: End of the spell.
-- :days: Days of readings in the spell.
-- :change_pct: How much higher the sensors read than the others imply, %.
-- :is_dropped: Whether the readings are left out of the mast's wind.
-- :wind_pct: How far the mean wind at the leading height would move if this were judged wrongly, %.
-- :shear_change: How far the shear exponent would then move.
select
    site,
    kind,
    sensors,
    against,
    make_timestamp(1000000 * first_s) as first_ts,
    make_timestamp(1000000 * last_s) as last_ts,
    days,
    change_pct,
    is_dropped,
    wind_pct,
    shear_change
from (select site, unnest(fit.faults, max_depth := 2) from mast_fit)
