-- The five distributions compared, over all points and over land and sea apart.
select
    p.layer,
    s.basis,
    if(grouping(p.surface) = 1, 'all', p.surface) as area,
    s.model,
    count(*) as n_points,
    median(s.unexplained_pct) as median_pct,
    quantile_cont(s.unexplained_pct, 0.9) as poor_pct,
    100 * avg((s.model = f.best_model)::integer) as best_share_pct,
    median(s.tail_unexplained_pct) as median_tail_pct,
    quantile_cont(s.tail_unexplained_pct, 0.9) as poor_tail_pct,
    100 * avg((s.model = f.best_tail_model)::integer) as best_tail_share_pct,
    median_pct = min(median_pct) over (partition by p.layer, s.basis, area) as is_best,
    count(s.tail_unexplained_pct) as n_tail_points,
    -- In a short record only a few odd points have a tail thick enough to judge.
    2 * n_tail_points >= any_value(layer_size.n) as has_tails
from atlas_points as p
inner join distribution_scores as s on p.series = s.series
inner join distribution_fits as f on s.series = f.series and s.basis = f.basis
inner join (select layer, count(*) as n from atlas_points where dataset = $dataset group by layer) as layer_size
    on p.layer = layer_size.layer
where p.dataset = $dataset and s.unexplained_pct is not null
group by grouping sets ((p.layer, p.layer_rank, s.basis, s.model), (p.layer, p.layer_rank, s.basis, s.model, p.surface))
having area is not null
order by s.basis desc, p.layer_rank, area, median_pct, s.model
