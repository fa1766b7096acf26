-- The rows of window_grids whose series has power.
select g.* from window_grids as g
semi join stored_series as s on g.series_id = s.series_id and list_contains(s.quantities, 'power_kw')
