-- The rows of operating_points of the leading turbines.
select o.* from operating_points as o
semi join site_series as s on o.series = s.series and s.kind = 'turbine' and s.rank <= most_shown_series()
