-- Measurements that miss a part of the year.
select
    site,
    'warning' as severity,
    concat(
        'The record is ', if(measured_days < least_measured_days(), 'short', 'uneven'), ': ', counted(measured_days, 'day'),
        if(season_imbalance > most_season_imbalance(), ', mostly from one part of the year', ''),
        '. The site may follow the reanalysis differently in the months that were not measured. The uncertainty is widened ',
        'for this, but treat the figures as indicative until a whole year is in.'
    ) as message,
    null as remedy
from yield_summary
where reason is null and (measured_days < least_measured_days() or season_imbalance > most_season_imbalance())
