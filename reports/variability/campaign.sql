-- The uncertainty of annual energy against the length of the campaign.
select * exclude (site), next_year_gain_pct < least_useful_gain_pct() as gains_little
from campaign_uncertainty
where site = $site and measured_years <= 10
order by measured_years
