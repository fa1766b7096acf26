-- A calibration that misses a season.
select
    c.site,
    'warning' as severity,
    concat(
        'The records share only ', counted(c.n * p.step_s / 86400, 'day'), '. A calibration from less than a year carries ',
        'the bias of its season, so treat the scaling and every long-term figure as indicative.'
    ) as message,
    null as remedy
from recommended_calibration as c
inner join lead_pairs as p on c.site = p.site and c.reference = p.reference
where c.rank = 1 and c.n * p.step_s / 86400 < least_year_share() * 365
