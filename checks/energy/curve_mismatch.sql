-- A loaded power curve whose peak is not the rating of its turbines.
select
    site,
    turbine_model as subject,
    'warning' as severity,
    concat(
        'The loaded curve ', curve_name, ' peaks at ', in_kw(curve_peak_kw), ', but the ', turbine_model, ' turbines are rated ',
        in_kw(turbine_kw), '. It is used as loaded.'
    ) as message,
    'Load the curve of this type, or correct the rating.' as remedy
from energy_type_summary
where is_scored and abs(curve_peak_kw / turbine_kw - 1) > most_curve_mismatch()
