-- One row per site and campaign of 1 to 15 years: the uncertainty of annual energy from measurements alone, with no
-- long-term correction, and its parts. All are standard uncertainties in % of energy.
-- :measured_years: Length of the campaign, years.
-- :anemometer_pct: Part due to the anemometer.
-- :present_pct: Part due to the variability of the measured years.
-- :future_pct: Part due to the variability of the years of operation.
-- :model_pct: Part due to the flow and wind farm models.
-- :total_pct: All four, combined as independent.
-- :industry_pct: The same with the industry's variability of 6%.
-- :next_year_gain_pct: What one more year of measuring takes off total_pct, percentage points.
select
    b.site,
    campaign.n::integer as measured_years,
    b.sensitivity * b.anemometer_pct as anemometer_pct,
    b.sensitivity * b.cv_pct / sqrt(campaign.n) as present_pct,
    b.sensitivity * b.cv_pct / sqrt(b.future_years) as future_pct,
    b.model_pct,
    aep_uncertainty_pct(campaign.n, b.future_years, b.cv_pct, b.sensitivity, b.anemometer_pct, b.model_pct) as total_pct,
    aep_uncertainty_pct(campaign.n, b.future_years, 6, b.sensitivity, b.anemometer_pct, b.model_pct) as industry_pct,
    total_pct - aep_uncertainty_pct(campaign.n + 1, b.future_years, b.cv_pct, b.sensitivity, b.anemometer_pct, b.model_pct)
        as next_year_gain_pct
from campaign_basis as b
cross join generate_series(1, 15) as campaign (n)
