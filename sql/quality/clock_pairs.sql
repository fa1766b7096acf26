-- One row per site, measured series and model series whose clocks can be compared: both have a value at
-- least every six hours.
-- :bin_s: Length of the bins that both are averaged over, s.
-- :is_leading: Whether, of its dataset's series that overlap the target longest, the reference is the nearest.
select
    p.site,
    p.target,
    p.reference,
    p.target_id,
    p.reference_id,
    greatest(p.step_s, 3600) as bin_s,
    not p.is_spare and row_number() over (
        partition by p.site, p.target, r.dataset
        order by
            date_diff('month', greatest(t.first_ts, r.first_ts), least(t.last_ts, r.last_ts)) desc,
            abs(r.height_m - coalesce(t.height_m, 100)) nulls last, r.level_hpa desc, r.kind, p.distance_km, p.reference
    ) = 1 as is_leading
from series_pairs as p
inner join stored_series as t on p.target_id = t.series_id
inner join stored_series as r on p.reference_id = r.series_id
where p.is_validation and p.step_s <= 21600
