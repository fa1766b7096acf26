-- A lasting step or trend in what the farm gives for its wind, or a turbine against its neighbours.
select
    f.site,
    f.site as subject,
    'warning' as severity,
    concat(
        'The farm''s output for the same wind is ', in_change(f.fit.change.change_pct), ' than ',
        if(f.fit.change.is_trend, 'at first. It has changed gradually, and been at that level', 'before. It has been so'),
        ' since ', in_month(f.fit.change.first_month),
        '. The figures take the mean of the whole record. At the new level, P50 is ', in_case(c.p50_mwh, c.effect_pct), '.'
    ) as message,
    'Find the cause. If the new level will last, load the earlier period as an exclusion. If stops made it, set '
    || '`operating_loss_pct`.' as remedy,
    c.effect_pct
from yield_fit as f
inner join yield_alternatives as c on f.site = c.site and c.basis = 'since_change'
where f.fit.change is not null
union all
select
    t.site,
    in_prose(list(t.turbine order by abs(t.effect_pct) desc, t.turbine)) as turbines,
    'warning',
    concat(
        turbines, if(count(*) = 1, ' has', ' have'), ' changed against the other turbines. Since ',
        in_month(arg_max(t.first_month, abs(t.effect_pct))), ' the output of ', arg_max(t.turbine, abs(t.effect_pct)), ' is ',
        in_change(arg_max(t.change_pct, abs(t.effect_pct))), '. If that lasts, P50 is ', in_change(sum(t.effect_pct)), '.'
    ),
    'Find the cause. If the new level will last, load that turbine''s earlier period as an exclusion.',
    sum(t.effect_pct)
from turbine_changes as t
semi join yield_fit as f on t.site = f.site and f.fit.gross_mwh is not null and f.plant.kind = 'farm' and f.plant.has_power
group by t.site
