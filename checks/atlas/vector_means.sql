-- Speeds that come from averaged u and v.
select
    dataset,
    'warning' as severity,
    concat(
        'The speeds come from u and v averaged over ', in_steps(step_s), '. Winds from opposite sides cancel in such a mean, ',
        'so every speed and power density here is too low.'
    ) as message,
    'Load the mean speed, or values at shorter steps.' as remedy
from atlas_records
where is_vector_mean
