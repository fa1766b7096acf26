-- Months in which a turbine type gave next to nothing.
select
    site,
    turbine_model as subject,
    'warning' as severity,
    concat(
        'The ', turbine_model, ' turbines gave under ', in_thousands(100 * idle_month_share()), '% of full power in ',
        counted(n_idle_months, 'month'), '. Such a month has no relative error, but it counts in the other scores and lowers ',
        'every learned curve.'
    ) as message,
    'Load it as an exclusion to leave it out.' as remedy
from energy_type_summary
where is_scored and n_idle_months > 0
