-- Months in which one reanalysis stands apart from its usual ratio to another.
with steps as (
    select site, unnest(fit.reference_steps, recursive := true) from yield_fit
),

alone as (
    select s.site, s.dataset, s.change_pct
    from yield_sensitivity as s
    inner join yield_summary as y on s.site = y.site and s.first_year = y.first_year
)

select
    steps.site,
    steps.dataset || ' and ' || steps.other as subject,
    'warning' as severity,
    concat(
        steps.dataset, ' and ', steps.other, ' part by ', in_decimals(abs(steps.change_pct), 1), '% for a time. ',
        'From ', in_month(steps.first_month), ' to ', in_month(steps.last_month), ' the wind of ', steps.dataset, ' is ',
        if(steps.change_pct > 0, 'higher', 'lower'), ' than usual against that of ', steps.other,
        '. One of the two is not consistent, and the figures rest on it.',
        ' With ' || steps.dataset || ' alone the result is ' || in_change(own.change_pct) || ', and with ' || steps.other
        || ' alone ' || in_change(other.change_pct) || '.'
    ) as message,
    'Check that each was downloaded for one node throughout. Until then, name the sound one in `yield_datasets`.' as remedy,
    if(abs(own.change_pct) > abs(other.change_pct), own.change_pct, other.change_pct) as effect_pct
from steps
left join alone as own on steps.site = own.site and steps.dataset = own.dataset
left join alone as other on steps.site = other.site and steps.other = other.dataset
