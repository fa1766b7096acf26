-- Each class and category against the site. A margin is the limit over the site's value, less 1.
with limits as (
    select l.*, unnest([
        { 'quantity': 'Fifty-year wind (m/s)', 'bound': l.vref_ms, 'value': c.fifty_year_ms },
        { 'quantity': 'Mean wind (m/s)', 'bound': l.vave_ms, 'value': if(c.turbine_class is null, null, c.mean_speed_ms) },
        { 'quantity': 'Reference turbulence (%)', 'bound': 100 * l.iref, 'value': 100 * c.needed_iref }
    ], recursive := true), l.name in (c.turbine_class, c.category) as is_indicated
    from iec_definitions as l
    cross join site_conditions as c
    where c.site = $site
)

select
    if(kind = 'class', 'Class ', 'Category ') || name as name,
    quantity,
    bound,
    value,
    100 * (bound / value - 1) as margin_pct,
    value <= bound as holds,
    coalesce(is_indicated, false) as is_indicated
from limits
where bound + value is not null
order by kind desc, vref_ms desc, iref desc, quantity
