-- One row per site and time: the turbines in service as one series. Its wind is the mean of their valid speeds. Its power is
-- their sum, with a turbine that has no data filled from the others by its usual share. Stored after each load: query wind
-- for it.
with weighted as (
    select
        r.*,
        if(f.step_s >= shortest_month_s(), date_trunc('month', r.ts), coalesce(window_start(r.ts, f.step_s, f.phase_s), r.ts))
            as window_ts,
        coalesce(reading_seconds(r.ts, r.step_s) / reading_seconds(r.ts, f.step_s), 1) as weight
    from member_readings as r
    inner join farm_series as f on r.site = f.site
),

sums as (
    select
        site,
        window_ts as ts,
        weighted_mean(speed_ms, weight) as speed_ms,
        mean_direction(direction_deg, weight) as direction_deg,
        round(sum(farm_share * weight) filter (where power_kw is not null), 12) as reporting_share,
        sum(power_kw * weight) as measured_kw,
        sum(normal_power_kw * weight) / round(sum(farm_share * weight) filter (where normal_power_kw is not null), 12)
            as normal_kw,
        -- An omitted reading is a lull where no other turbine does much either, and otherwise a stop.
        bool_or(is_omitted) and max(power_kw / peak_kw) < most_omission_edge_share() as is_lull,
        weighted_mean(temperature_c, weight) as temperature_c,
        weighted_mean(pressure_hpa, weight) as pressure_hpa
    from weighted
    group by site, window_ts
)

select
    site,
    ts,
    speed_ms,
    direction_deg,
    measured_kw / sums.reporting_share as power_kw,
    if(is_lull, power_kw, normal_kw) as normal_power_kw,
    coalesce(sums.reporting_share, 0) as reporting_share,
    temperature_c,
    pressure_hpa
from sums
