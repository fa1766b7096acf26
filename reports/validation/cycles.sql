-- Error of each model, once scaled to the measured mean, by calendar month and by hour of day.
with errors as (
    select
        c.rank,
        p.reference,
        p.step_s,
        p.ts + to_seconds(p.step_s // 2) as centre,
        p.target_speed_ms,
        f.factor * p.reference_speed_ms - p.target_speed_ms as error_ms
    from lead_paired as p
    inner join recommended_calibration as c on p.site = c.site and p.target = c.target and p.reference = c.reference
    inner join lead_scaling_factors as f
        on p.site = f.site and p.target = f.target and p.reference = f.reference and f.method = 'mean'
    where p.site = $site and c.rank <= most_shown_series()
),

placed as (
    select *, 'month' as cycle, month(centre) as position from errors
    union all
    select *, 'hour' as cycle, hour(centre) + minute(centre) / 60 as position from errors where step_s < 86400
)

select
    r.label as reference,
    placed.cycle,
    placed.position,
    count(*) as n,
    avg(placed.error_ms) as bias_ms,
    100 * finite(avg(placed.error_ms) / avg(placed.target_speed_ms)) as bias_pct,
    sqrt(avg(placed.error_ms * placed.error_ms)) as rmse_ms
from placed
inner join site_series as r on placed.reference = r.series and r.site = $site
group by placed.rank, r.label, placed.cycle, placed.position
order by placed.rank, placed.cycle, placed.position
