-- One row per site, pair of climate_comparison, side of the pair and 30° sector: as sectors, over the times at which both
-- sides have a direction. is_measured tells the side.
-- :n: Times in the sector.
with overlap_bins as ( -- noqa: ST03
    select
        struct_pack(h.site, h.target, h.reference, h.is_measured) as part,
        p.step_s,
        h.sector,
        h.bin,
        h.n,
        h.n * h.mean_speed_ms as speed_sum
    from overlap_histogram as h
    inner join series_pairs as p on h.site = p.site and h.target = p.target and h.reference = p.reference
)

select
    part.site,
    part.target,
    part.reference,
    part.is_measured,
    * exclude (part)
from sector_statistics(overlap_bins)
