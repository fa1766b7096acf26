-- One row per dataset, averaging period, surface and bin of distance: how alike the speeds at pairs of its nodes are.
-- A period that the record cannot support has one row, with the reason. Larsén et al. (2009), Eqs. 3 and 4.
-- It reads the whole grid.
-- :period: Averaging period: native, 6 hours, day, month or year.
-- :n_nodes: Nodes in the zone.
-- :n: Readings or periods in the record.
-- :distance_km: Mean distance of the bin's pairs, km.
-- :r: Mean of the pairs' correlations.
-- :mad_ms: Mean of the pairs' mean absolute differences, m/s.
select * from spatial_correlation_with(null)
