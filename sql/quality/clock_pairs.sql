-- Intermediate. One row per site, measured series and model series whose clocks can be compared: both have a value at
-- least every six hours.
-- :bin_s: Length of the bins that both are averaged over, s.
-- :is_leading: Whether this is the target's first-ranked reference in its dataset, among those that overlap it longest.
select
    p.site,
    p.target,
    p.reference,
    p.target_id,
    p.reference_id,
    greatest(p.step_s, 3600) as bin_s,
    not t.is_spare and row_number() over (
        partition by p.site, p.target, r.dataset
        order by date_diff('month', greatest(t.first_ts, r.first_ts), least(t.last_ts, r.last_ts)) desc, r.rank
    ) = 1 as is_leading
from series_pairs as p
inner join site_series as t on p.site = t.site and p.target_id = t.series_id
inner join site_series as r on p.site = r.site and p.reference_id = r.series_id
where p.is_validation and p.step_s <= 21600
