-- One row per site and model series that its yield may use: daily or finer, at most eight of each dataset. Where a
-- height is interpolated to the site, that series stands for its nodes. The longest near the hub height leads.
-- :rank: Place within the dataset; 1 leads it.
-- :gives_weather: Whether the dataset's temperature and pressure are taken from this series.
with offered as (
    select
        s.*,
        date_diff('day', s.first_ts, s.last_ts) as span_days
    from site_series as s
    inner join site_settings as c on s.site = c.site
    where
        s.kind in ('model', 'interpolated') and list_contains(s.quantities, 'speed_ms') and s.step_s <= 86400
        and coalesce(list_contains(regexp_split_to_array(trim(c.yield_datasets), '\s*,\s*'), s.dataset), true)
    qualify
        s.kind = 'interpolated'
        or not bool_or(s.kind = 'interpolated') over (partition by s.site, s.dataset, s.height_m, s.level_hpa, s.member)
),

measured_against_longest as (
    select
        *,
        max(span_days) over (partition by site, dataset) - span_days as short_days
    from offered
),

ranked as (
    select
        * exclude (rank),
        row_number() over (partition by site, dataset order by short_days > 15, rank)::integer as rank
    from measured_against_longest
    where span_days >= 4 * short_days
)

select
    site,
    dataset,
    series,
    label,
    series_id,
    rank,
    step_s,
    sampling,
    first_ts,
    last_ts,
    row_number() over (
        partition by site, dataset order by list_has_any(quantities, ['temperature_c', 'pressure_hpa']) desc, rank
    ) = 1 as gives_weather
from ranked
where rank <= 8
