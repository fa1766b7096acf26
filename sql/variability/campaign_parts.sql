-- One row per site of campaign_basis: the parts of the uncertainty of its energy, %. Where it has a yield they are those of
-- yield_uncertainty, unless a setting asks for the formula of aep_uncertainty_pct.
-- :is_yield: Whether they are the yield's.
-- :anemometer_pct: Part due to the anemometer.
-- :first_year_pct: Part due to the length of the record, if that were one year.
-- :future_pct: Part due to the variability of the years of operation.
-- :model_pct: All that no campaign changes: models, losses and the reanalysis.
-- :industry_first_pct: first_year_pct with the industry's variability.
-- :industry_future_pct: future_pct with the industry's variability.
-- :yield_sigma_pct: The uncertainty that the yield has for the same years of operation.
with terms as (
    select site, unnest(fit.energy_budget, recursive := true) from yield_fit
    semi join long_term_yield using (site)
),

variances as (
    select
        site,
        coalesce(sum(sigma_pct ** 2) filter (where part = 'anemometer'), 0) as anemometer,
        sum(sigma_pct ** 2) filter (where part = 'fit') as fit,
        sum(sigma_pct ** 2) filter (where part = 'drift') as drift,
        coalesce(sum(sigma_pct ** 2) filter (where part = 'season'), 0) as season,
        sum(sigma_pct ** 2) filter (where part = 'other') as other,
        -- The years ahead, at the yield's horizons of 1, 10 and 20 years.
        list(sigma_pct ** 2 order by horizon_years) filter (where part = 'ahead') as ahead
    from terms
    group by site
),

joined as (
    select
        b.*,
        v.* exclude (site),
        v.site is not null and not exists (
            select 1 from stored_settings as s
            where s.site = b.site and starts_with(s.key, 'campaign_') and s.key != 'campaign_future_years'
        ) as is_yield,
        b.measured_years >= least_year_share() as has_year,
        -- A variance of the mean of N years is nearly a straight line in 1/N.
        case
            when b.future_years <= 10 then v.ahead[2] + (v.ahead[1] - v.ahead[2]) * (1 / b.future_years - 0.1) / 0.9
            when b.future_years <= 20 then v.ahead[3] + (v.ahead[2] - v.ahead[3]) * (1 / b.future_years - 0.05) / 0.05
            else v.ahead[3] * 20 / b.future_years
        end as future
    from campaign_basis as b
    left join variances as v on b.site = v.site
)

select
    site,
    is_yield,
    if(is_yield, sqrt(anemometer), sensitivity * joined.anemometer_pct) as anemometer_pct,
    if(is_yield, sqrt(fit * measured_years + drift * if(has_year, measured_years, 1)), sensitivity * cv_pct) as first_year_pct,
    if(is_yield, sqrt(future), sensitivity * cv_pct / sqrt(future_years)) as future_pct,
    if(is_yield, sqrt(other + if(has_year, season, 0)), joined.model_pct) as model_pct,
    if(is_yield, first_year_pct, sensitivity * usual_cv_pct()) as industry_first_pct,
    sensitivity * usual_cv_pct() / sqrt(future_years) as industry_future_pct,
    sqrt(anemometer + fit + drift + season + other + future) as yield_sigma_pct
from joined
