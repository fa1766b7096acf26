-- Stamps that are shifted, or jump with the seasons, against every dataset that can judge them. The setting
-- clock_shift_min is the limit.
select
    site,
    series as subject,
    'warning' as severity,
    concat(
        'The clock of ', if(is_all, 'the measurements', in_prose(string_split(series, ', '))),
        if(
            clock_fault = 'seasonal',
            concat(
                ' jumps with the seasons. Against the reanalysis, the stamps are ', in_lateness(winter_lag_min),
                ' in winter and ', in_lateness(summer_lag_min), ' in summer'
            ),
            ' is ' || in_lateness(lag_min) || ' against the reanalysis'
        ),
        if(clock_fault = 'period', strftime(first_month, ' from %B %Y') || strftime(last_month, ' to %B %Y'), ''),
        '. This weakens hourly correlations and displaces the daily cycle.',
        if(n_datasets = 1, ' With one dataset to compare, the fault could also lie in that dataset''s stamps.', '')
    ) as message,
    if(
        mend_with is null,
        'No time zone does that, so the stamps were probably converted twice before they were exported: '
        || 'ask for the original ones.',
        concat(
            if(clock_fault = 'period', 'Load those months again, from a file of their own,', 'Load ' || file || ' again'),
            ' with `', mend_with, '`',
            case
                when contains(mend_with, 'ZONE')
                    then concat(
                        ', naming the zone that the logger keeps',
                        ' (about ' || in_zone(utc_offset_h) || if(clock_fault = 'seasonal', ' in winter)', ')')
                    )
                when contains(mend_with, 'Etc/') then ', which is the name of ' || in_zone(utc_offset_h)
                when contains(mend_with, '--stamp') then ', or with `--tz` if the stamps are in another zone'
                when mend_with = '--ignore-offsets' and clock_fault != 'seasonal'
                    then ', adding `--tz` if the clock times are not UTC'
            end,
            '.'
        )
    ) as remedy
from clock_faults
