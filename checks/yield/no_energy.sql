-- A site with a long-term wind but no energy figure.
select
    site,
    'warning' as severity,
    'There is no energy figure for this site.' as message,
    energy_reason as remedy
from yield_summary
where reason is null and gross_mwh is null and site not in (select p.site from power_scales as p)
