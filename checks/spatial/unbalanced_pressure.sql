-- Nodes at which a model's own wind does not follow its pressure.
select
    dataset,
    'warning' as severity,
    concat(
        'At ', in_decimals(unbalanced_pct, 0), '% of the nodes the model''s own speed does not follow the wind from pressure. ',
        'They correlate at less than a half. That is usual over high ground, where sea-level pressure is extrapolated.'
    ) as message,
    'Do not use the wind from pressure there.' as remedy
from geostrophic_grids
where unbalanced_pct >= most_unbalanced_pct()
