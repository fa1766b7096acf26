-- One row per site, turbine type and wind that its energy is estimated from: its own nacelle wind, and the mast and the
-- series of each dataset that rank first among those that overlap it.
-- :label: Short name of the wind within the site.
-- :kind: nacelle, mast, model or interpolated.
-- :series_id: series_id of the wind; NULL for nacelle wind.
-- :step_s: Length of the windows on which wind and power are paired, s: an hour, or the longer step of the two.
-- :is_at_hub: Whether the wind is measured at the nacelles, or by a mast within 10% of their height.
-- :is_averaged: Whether the wind is averaged over more than an hour.
-- :rank: Order of display within the site, from 1.
-- :turbines: The type's row of energy_types.
with types as (
    select * from energy_types
),

others as (
    select
        y.site,
        y.turbine_model,
        s.series as wind_source,
        s.label,
        s.kind,
        s.series_id,
        greatest(s.step_s, y.step_s, 3600) as window_s,
        case window_s when s.step_s then s.phase_s when y.step_s then y.phase_s else 0 end as phase_s,
        coalesce(s.kind = 'mast' and abs(s.height_m / y.hub_height_m - 1) <= 0.1, false) as is_at_hub,
        window_s > 3600 and (s.sampling = 'mean' or s.step_s < window_s) as is_averaged,
        if(s.is_measured, 1, 1 + s.rank) as place
    from types as y
    inner join site_series as s on y.site = s.site and y.first_ts <= s.last_ts and s.first_ts <= y.last_ts
    where s.kind in ('mast', 'model', 'interpolated') and not s.is_spare and s.step_s <= 31 * 86400
    qualify row_number() over (partition by y.site, y.turbine_model, s.dataset order by s.rank) = 1
),

winds as (
    select * from others
    union all
    select
        site,
        turbine_model,
        'nacelle',
        'Nacelle',
        'nacelle',
        null,
        greatest(step_s, 3600),
        if(step_s >= 3600, phase_s, 0),
        true,
        step_s > 3600,
        0
    from types
    where has_nacelle_wind
)

select
    winds.* exclude (window_s, place),
    winds.window_s as step_s,
    row_number() over (partition by winds.site order by winds.turbine_model, winds.place)::integer as rank,
    y as turbines
from winds
inner join types as y on winds.site = y.site and winds.turbine_model = y.turbine_model
