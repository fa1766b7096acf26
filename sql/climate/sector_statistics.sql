-- Twelve rows for each `part` of a relation of histograms (part, step_s, sector, bin, n, speed_sum): what sectors gives.
create macro sector_statistics(histograms) as table
with sector_fits as (
    select
        part,
        sector,
        any_value(step_s) as step_s,
        sum(n)::bigint as n,
        sum(speed_sum) / sum(n) as mean_speed_ms,
        fit_weibull_histogram(list(speed_sum / n order by bin), list(n order by bin)) as fit
    from query_table(histograms)
    where sector is not null
    group by part, sector
),

sector_totals as (
    select part, sum(n) as n, any_value(step_s) as step_s from sector_fits
    group by part
)

select
    t.part,
    s.sector::integer as sector,
    30.0::double * (s.sector - 1) as sector_deg,
    100 * coalesce(f.n, 0) / t.n as frequency_pct,
    f.mean_speed_ms,
    f.fit.scale_ms,
    f.fit.shape,
    coalesce(f.n, 0) as n,
    -- A Weibull shape needs about 250 samples, and readings less than an hour apart add little to each other.
    coalesce(f.n, 0) * least(coalesce(t.step_s, 3600), 3600) / 3600 < 250 as is_thin,
    if(f.n is null, 'no wind from this sector', f.fit.reason) as reason
from sector_totals as t
cross join range(1, 13) as s (sector)
left join sector_fits as f on t.part = f.part and s.sector = f.sector
