-- A reanalysis that, brought to the hub and to 10-minute means, still misses the storms that the mast measured.
select
    site,
    'warning' as severity,
    concat(
        'The mast''s storms were ', in_decimals(100 * abs(storm_ratio - 1), 0), if(storm_ratio > 1, '% higher', '% lower'),
        ' than ', label, ' gives for the same ', counted(len(months), 'month'), ', even after its correction. ',
        if(storm_ratio > 1, 'The fifty-year wind is raised by as much, but', 'The fifty-year wind is not lowered, and'),
        ' it is less sure than its interval says.'
    ) as message,
    'Look for spikes among the highest readings, and try another reanalysis with `yield_datasets`.' as remedy
from mast_storm_fit
where 100 * abs(storm_ratio - 1) > most_storm_miss_pct()
