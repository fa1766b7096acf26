-- Values that are means of more than an hour.
select
    dataset,
    'warning' as severity,
    concat(
        'The values are means over ', in_steps(step_s), '. Averaging narrows a distribution: standard deviations and power ',
        'densities are lower, and Weibull shapes higher, than a turbine would meet.'
    ) as message,
    null as remedy
from atlas_records
where is_averaged and not is_vector_mean and step_s > longest_sharp_step_s()
