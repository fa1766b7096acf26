-- One row per site and campaign of 1 to 15 years: the uncertainty of annual energy, and its parts, in % of energy. For a site
-- with a yield it is the yield's own budget. Otherwise it is that of measurements alone, with no long-term correction.
-- :measured_years: Length of the campaign, years.
-- :anemometer_pct: Part due to the anemometer.
-- :present_pct: Part due to the length of the record.
-- :future_pct: Part due to the variability of the years of operation.
-- :model_pct: Part that no campaign changes: models, losses and the reanalysis.
-- :total_pct: All four, combined as independent.
-- :industry_pct: The same with the industry's variability of 6%.
-- :next_year_gain_pct: What one more year of measuring takes off total_pct, percentage points.
select
    p.site,
    campaign.n::integer as measured_years,
    p.anemometer_pct,
    p.first_year_pct / sqrt(campaign.n) as present_pct,
    p.future_pct,
    p.model_pct,
    campaign_total(p, campaign.n) as total_pct,
    sqrt(p.anemometer_pct ** 2 + p.industry_first_pct ** 2 / campaign.n + p.industry_future_pct ** 2 + p.model_pct ** 2)
        as industry_pct,
    total_pct - campaign_total(p, campaign.n + 1) as next_year_gain_pct
from campaign_parts as p
cross join generate_series(1, 15) as campaign (n)
