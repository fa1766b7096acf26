-- Measurements that miss a season.
select
    site,
    'warning' as severity,
    concat(
        'The measurements amount to ', in_decimals(12 * measured_years, 1),
        ' months. They carry the bias of their season, which no figure here allows for.'
    ) as message,
    null as remedy
from campaign_basis
where target is not null and measured_years < least_year_share()
