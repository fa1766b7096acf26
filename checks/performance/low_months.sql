-- Recent months whose energy fell clearly short of what their wind should have given.
with recent as (
    select * from monthly_performance
    where complete and deviation_pct is not null
    qualify row_number() over (partition by site order by month desc) <= recent_months()
)

select
    site,
    'warning' as severity,
    concat(
        'The energy was clearly below expectation in ', in_prose(list(in_month(month) order by month desc)), '.'
    ) as message,
    'The yield report sets each month against its wind.' as remedy
from recent
where is_low
group by site
