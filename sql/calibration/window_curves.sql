-- One row per site, turbine or farm, grid of windows and 0.1 m/s bin: the power curve learned from window means in
-- normal operation. Averaged wind through a 10-minute curve would lose energy; this one is at the wind's own step.
-- In a bin, power is from_kw + kw_per_ms × (speed - from_ms). Past the last data it stays level until cut-out.
-- :bin: The bin, as curve_bin numbers it.
-- :step_s: Length of the windows, s.
with bins as (
    select
        w.site,
        w.series_id,
        w.step_s,
        w.phase_s,
        avg(w.speed_ms) as from_ms,
        avg(w.normal_power_kw) as from_kw,
        any_value(c.cut_out_ms) as cut_out_ms
    from power_windows as w
    inner join site_settings as c on w.site = c.site
    where w.speed_ms < c.cut_out_ms and w.normal_power_kw is not null
    group by w.site, w.series_id, w.step_s, w.phase_s, floor(2 * w.speed_ms + 0.5)
    having count(*) >= 3
),

-- Fewer than six bins is no curve.
ends as (
    select
        site,
        series_id,
        step_s,
        phase_s,
        unnest([-0.1, any_value(cut_out_ms)]) as from_ms,
        unnest([least(arg_min(from_kw, bins.from_ms), 0), 0]) as from_kw,
        any_value(cut_out_ms) as cut_out_ms
    from bins
    group by site, series_id, step_s, phase_s
    having count(*) >= 6
),

points as (
    select * from bins semi join ends using (site, series_id, step_s, phase_s)
    union all
    select * from ends
),

segments as (
    select
        *,
        coalesce(lead(from_ms) over curve, 60.1) as to_ms,
        case
            when lead(from_ms) over curve < cut_out_ms
                then (lead(from_kw) over curve - from_kw) / (lead(from_ms) over curve - from_ms)
            else 0
        end as kw_per_ms
    from points
    window curve as (partition by site, series_id, step_s, phase_s order by from_ms)
),

knots as (
    select
        *,
        unnest(range(ceil(10 * from_ms)::integer, ceil(10 * to_ms)::integer))::integer as bin
    from segments
)

select
    site,
    series_id,
    step_s,
    phase_s,
    bin,
    bin / 10 as from_ms,
    knots.from_kw + kw_per_ms * (bin / 10 - knots.from_ms) as from_kw,
    kw_per_ms
from knots
where bin between 0 and 600
