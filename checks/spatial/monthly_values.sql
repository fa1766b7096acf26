-- A grid of monthly values, whose speeds may be those of mean vectors.
select
    dataset,
    'warning' as severity,
    'The values are monthly. If their speeds come from monthly means of u and v, they are vector means, far below the mean speed.'
        as message,
    'See the assumptions under the source files.' as remedy
from spatial_records
where step_s >= shortest_month_s()
