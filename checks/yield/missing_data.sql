-- Gaps that hold a sizeable share of the energy, and files that leave out the times without production.
with omitting as (
    select site, in_prose(list(asset order by asset)) as turbines from farm_members
    where omits_idle
    group by site
)

select
    f.site,
    'warning' as severity,
    concat_ws(
        ' ',
        'The files of ' || o.turbines || ' leave out the times without production, so their gaps are counted as zeros.'
        || if(f.plant.has_wind, ' The mean wind lacks those calms, and is too high.', ''),
        if(
            f.fit.gaps.filled_pct < most_filled_pct(), null,
            concat(
                in_decimals(f.fit.gaps.filled_pct, 1), '% of the energy was not measured',
                '. That includes ' || counted(nullif(floor(f.fit.gaps.whole_farm_days), 0), 'day') || ' with no data at all',
                '. The figures assume that the turbines ran then. If they stood still, P50 is ',
                in_case(c.p50_mwh, c.effect_pct), '.',
                ' The gaps fall in ' || ['calm', 'windy'][1 + (f.fit.gaps.wind_pct > 0)::integer]
                || ' weather more than chance would have it.'
            )
        )
    ) as message,
    concat(
        if(f.plant.kind = 'meter', 'Load the missing periods', 'Load the meter, or see the operator''s log'),
        '. Load downtime as zeros, and a mere loss of data as an exclusion.'
    ) as remedy,
    c.effect_pct
from yield_fit as f
inner join yield_alternatives as c on f.site = c.site and c.basis = 'gaps_as_stops'
left join omitting as o on f.site = o.site and f.plant.kind = 'farm'
where f.fit.gaps.filled_pct >= most_filled_pct() or o.site is not null
