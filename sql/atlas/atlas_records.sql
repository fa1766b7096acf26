-- One row per dataset: the record of the first layer of its atlas.
-- :is_averaged: Whether its values are means.
-- :is_vector_mean: Whether the speeds of any layer come from means of u and v.
-- :least_n: Fewest valid speeds of a point.
-- :most_n: Most valid speeds of a point.
-- :record_days: Days' worth of speeds of the fullest point.
with counts as (
    select series, sum(n)::bigint as n from speed_histogram
    group by series
)

select
    p.dataset,
    max(p.step_s) as step_s,
    bool_or(p.sampling = 'mean') as is_averaged,
    bool_or(bool_or(p.attributes['vector_mean'] is not null)) over (partition by p.dataset) as is_vector_mean,
    min(counts.n) as least_n,
    max(counts.n) as most_n,
    most_n * max(p.step_s) / 86400 as record_days
from atlas_points as p
inner join counts on p.series = counts.series
group by p.dataset, p.layer_rank
qualify p.layer_rank = min(p.layer_rank) over (partition by p.dataset)
