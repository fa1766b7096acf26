-- The correlation and mean absolute difference of pairs of nodes, binned by distance, and the distance at which the
-- correlation first falls to a half.
with bins as (
    select
        *,
        lag(distance_km) over curve as nearer_km,
        lag(r) over curve as nearer_r,
        row_number() over curve = 1 as is_nearest
    from spatial_correlation_with($site)
    where dataset = $dataset
    window curve as (partition by zone_rank, period, surface order by distance_km)
)

select
    * exclude (dataset, nearer_km, nearer_r),
    r - r_sd as r_low,
    least(r + coalesce(r_sd, 0), 1) as r_high,
    greatest(mad_ms - coalesce(mad_sd_ms, 0), 0) as mad_low_ms,
    mad_ms + mad_sd_ms as mad_high_ms,
    sum(n_pairs) over curve::bigint as all_pairs,
    sum(n_mad_pairs) over curve::bigint as all_mad_pairs,
    max(distance_km) over curve as farthest_km,
    arg_max(r, distance_km) over curve as farthest_r,
    arg_max(mad_ms, distance_km) over curve as farthest_mad_ms,
    arg_min_null(nearer_km + (distance_km - nearer_km) * (nearer_r - 0.5) / (nearer_r - r), distance_km)
    filter (where r < 0.5) over curve as half_km,
    r < 0.5 as is_below_half
from bins
window curve as (partition by zone_rank, period, surface)
order by zone_rank, period_s, surface, distance_km
