-- Why the catalogue rules this report out, if it does.
with sides as (
    select
        count(*) filter (where is_measured) as n_measured,
        count(*) filter (where not is_measured) as n_models,
        strftime(min(first_ts) filter (where is_measured), '%Y-%m-%d') as measured_from,
        strftime(max(last_ts) filter (where is_measured), '%Y-%m-%d') as measured_to,
        strftime(min(first_ts) filter (where not is_measured), '%Y-%m-%d') as models_from,
        strftime(max(last_ts) filter (where not is_measured), '%Y-%m-%d') as models_to
    from site_series
    where site = $site and not is_spare
)

select
    case
        when n_measured = 0 then 'it has no measured wind. Load SCADA or mast records.'
        when n_models = 0 then 'it has no reanalysis. Load one with --site, or a grid that surrounds its position.'
        when not exists (select 1 from series_pairs where site = $site and is_validation)
            then printf(
                'its measurements (%s to %s) and its reanalysis (%s to %s) do not overlap.',
                measured_from, measured_to, models_from, models_to
            )
    end as reason
from sides
