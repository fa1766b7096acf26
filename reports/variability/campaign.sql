-- The uncertainty of annual energy against the length of the campaign.
select * exclude (site)
from campaign_uncertainty
where site = $site and measured_years <= 10
order by measured_years
