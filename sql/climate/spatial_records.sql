-- One row per dataset with the wind of two positions or more: the record that its spatial figures rest on.
-- :record_days: Days from its first to its last reading.
select
    dataset,
    max(step_s) as step_s,
    (date_diff('second', min(first_ts), max(last_ts)) + coalesce(max(step_s), 0)) / 86400 as record_days
from spatial_nodes_with(null)
group by dataset
having count(*) > 1
