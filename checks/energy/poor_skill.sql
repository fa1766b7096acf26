-- Monthly power that the leading wind explains poorly.
with best as (
    select k.site, k.brier
    from energy_rankings as k
    inner join energy_type_summary as y on k.site = y.site and k.turbine_model = y.turbine_model
    where k.is_best
    qualify row_number() over (partition by k.site order by y.rank, k.wind_rank) = 1
)

select
    site,
    'warning' as severity,
    concat('The wind explains less than half of the variance in monthly power (Brier score ', in_decimals(brier, 2), ').')
        as message,
    'Look for long stops, curtailment or a faulty sensor in the quality report before using any of these methods.' as remedy
from best
where brier < least_brier()
