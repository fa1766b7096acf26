-- The rows of series_pairs that set each model against the site's leading measured series: the first in rank of those that
-- overlap a model by enough windows to calibrate it.
with offered as (
    select
        p.*,
        date_diff('second', greatest(t.first_ts, r.first_ts), least(t.last_ts, r.last_ts)) / p.step_s + 1
        >= least_shared_windows() as is_long
    from series_pairs as p
    inner join stored_series as t on p.target_id = t.series_id
    inner join stored_series as r on p.reference_id = r.series_id
    where p.is_validation
)

select * exclude (is_long) from offered
qualify target_rank = first(target_rank order by is_long desc, target_rank) over (partition by site)
