-- One row per turbine or anemometer: how much of its own period is valid, flagged or missing, and what the flags do to its
-- mean.
-- :n_readings: Readings of the series.
-- :n_expected: Readings that its period has room for.
-- :valid_pct: Share of those with a valid speed, %.
-- :flagged_pct: Share of those whose speed is flagged, %.
-- :missing_pct: Share of those without a speed, %.
-- :direction_pct: Share of those with a valid direction, %.
-- :power_pct: Share of those with valid power, %.
-- :raw_speed_ms: Mean of all its speeds, flagged or not, m/s.
-- :mean_change_pct: What leaving out the flagged speeds does to the mean, %.
with times as (
    select
        r.series_id,
        count(*) as n_readings,
        count(r.speed_ms) filter (where usable(r.flag_bits, 'speed')) as n_valid,
        -- Conflicting rows come at least in pairs, and stand for one time.
        sum(
            case
                when r.flag_bits & flag_bit('repeat') != 0 then 0
                when r.flag_bits & flag_bit('duplicate') != 0 then 0.5
                else 1
            end
        ) filter (where r.speed_ms is not null and not usable(r.flag_bits, 'speed'))::double as n_flagged,
        count(r.direction_deg) filter (where usable(r.flag_bits, 'direction')) as n_directions,
        count(r.power_kw) filter (where usable(r.flag_bits, 'power')) as n_powers,
        avg(r.speed_ms) as raw_speed_ms,
        avg(r.speed_ms) filter (where usable(r.flag_bits, 'speed')) as mean_speed_ms
    from readings as r
    inner join series as s on r.series_id = s.series_id
    where s.kind in ('turbine', 'mast')
    group by r.series_id
)

select
    s.site,
    s.label,
    s.kind,
    s.height_m,
    s.step_s,
    s.first_ts,
    s.last_ts,
    t.n_readings,
    coalesce(
        if(
            s.step_s >= shortest_month_s(), date_diff('month', s.first_ts, s.last_ts),
            round(date_diff('second', s.first_ts, s.last_ts) / s.step_s)
        ), 0
    )::bigint + 1 as n_expected,
    if(list_contains(s.quantities, 'speed_ms'), least(100, 100 * t.n_valid / n_expected), null) as valid_pct,
    if(valid_pct is null, null, least(100, 100 * coalesce(t.n_flagged, 0) / n_expected)) as flagged_pct,
    if(valid_pct is null, null, greatest(0, 100 - valid_pct - flagged_pct)) as missing_pct,
    if(list_contains(s.quantities, 'direction_deg'), least(100, 100 * t.n_directions / n_expected), null) as direction_pct,
    if(list_contains(s.quantities, 'power_kw'), least(100, 100 * t.n_powers / n_expected), null) as power_pct,
    t.raw_speed_ms,
    t.mean_speed_ms,
    100 * (t.mean_speed_ms / nullif(t.raw_speed_ms, 0) - 1) as mean_change_pct
from site_series as s
inner join times as t on s.series_id = t.series_id
