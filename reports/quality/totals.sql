-- The site's turbines and anemometers together.
with sensors as (
    select * from series where site = $site and kind in ('turbine', 'mast')
),

counts as (
    select
        count(*) as n_readings,
        count(*) filter (where r.flag_bits != 0) as n_flagged,
        count(r.power_kw) filter (where usable(r.flag_bits, 'power')) as n_powers,
        count(*) filter (where r.flag_bits & flag_bit('no_power') != 0) as n_stopped,
        count(*) filter (where r.flag_bits & flag_bit('curtailed') != 0) as n_curtailed
    from readings as r
    inner join sensors as s on r.series_id = s.series_id
)

select
    (select min(first_ts) from sensors) as first_ts,
    (select max(last_ts) from sensors) as last_ts,
    n_readings,
    n_flagged,
    100 * n_flagged / n_readings as flagged_pct,
    100 * n_stopped / nullif(n_powers, 0) as stopped_pct,
    100 * n_curtailed / nullif(n_powers, 0) as curtailed_pct,
    (select count(*) from speed_gaps where site = $site) as n_gaps,
    (select count(*) from turbine_stops where site = $site) as n_stops,
    (select coalesce(sum(rows_rejected), 0)::bigint from loads where site = $site) as n_rejected,
    (select count(*) from stored_exclusions where site = $site) as n_exclusions,
    (select count(distinct dataset) from site_series where site = $site) as n_datasets
from counts
