-- Measured energy and capacity factor of each turbine and the farm, by year. A year that the record reaches for less than
-- a day is left out.
select
    s.label,
    s.kind = 'farm' as is_farm,
    s.rank = min(s.rank) over () as is_lead,
    a.year,
    a.power_coverage,
    a.power_coverage >= s.min_coverage as is_whole,
    a.mean_speed_ms,
    a.energy_mwh,
    a.capacity_factor,
    100 * a.capacity_factor as capacity_factor_pct
from annual as a
inner join site_series as s on a.series = s.series
where s.site = $site and s.kind in ('farm', 'turbine') and not s.is_spare and a.energy_mwh is not null
qualify max(a.power_coverage) over (partition by a.year) >= least(1 / 366, max(a.power_coverage) over ())
order by is_farm desc, s.label, a.year
