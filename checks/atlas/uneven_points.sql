-- Points that hold different numbers of values.
select
    dataset,
    'warning' as severity,
    concat(
        'The points hold from ', in_thousands(least_n), ' to ', in_thousands(most_n),
        ' values, so they may describe different periods.'
    ) as message,
    null as remedy
from atlas_records
where least_n < least_point_share() * most_n
