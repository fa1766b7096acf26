-- The straight lines from the leading reference, overall and by its direction.
select
    reference,
    if(sector is null, 'All', printf('%d°', 30 * (sector - 1))) as direction,
    any_value(n) as n,
    max(slope) filter (where method = 'ratio') as ratio,
    max(slope) filter (where method = 'least squares') as least_squares_slope,
    max(intercept) filter (where method = 'least squares') as least_squares_intercept_ms,
    max(slope) filter (where method = 'orthogonal regression') as orthogonal_slope,
    max(intercept) filter (where method = 'orthogonal regression') as orthogonal_intercept_ms,
    max(slope) filter (where method = 'variance ratio') as variance_ratio_slope,
    max(intercept) filter (where method = 'variance ratio') as variance_ratio_intercept_ms,
    bool_or(is_thin) as is_thin
from mcp_lines
where site = $site
group by reference, sector
order by sector nulls first
