-- P50 as assessed, and on other assumptions.
select
    basis,
    case basis
        when 'assessed' then 'As assessed'
        when 'gaps_as_stops' then 'If all missing data were downtime'
        when 'since_change' then 'At the level since the last change'
        when 'uncurtailed' then 'Without curtailment'
    end as assumption,
    p50_mwh,
    effect_pct,
    basis = 'assessed' as is_assessed
from yield_cases
where site = $site
order by is_assessed desc, abs(effect_pct) desc, basis
