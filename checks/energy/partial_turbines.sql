-- Turbines whose records cover only part of the period of their type.
select
    site,
    turbine_model as subject,
    'warning' as severity,
    concat(
        'The records of ', n_partial, ' of the ', n_turbines, ' ', turbine_model, ' turbines cover only part of the period. ',
        'Outside it their power is filled from the others, so the energy shown is more than was metered.'
    ) as message,
    null as remedy
from energy_type_summary
where is_scored and n_partial > 0
