-- Power that is a fraction of what the rating, or the other months, imply. No energy figure is given.
select
    site,
    in_prose(list(asset order by asset)) as subject,
    'stop' as severity,
    concat(
        'The power of ', subject, ' is on the wrong scale. It is only ', printf('%.3g', 100 * median(ratio)), '% of what ',
        if(
            is_whole, 'the rating implies, even in strong wind',
            concat('the same wind gave in other months, from ', in_month(min(first_month)), ' to ', in_month(max(last_month)))
        ),
        if(
            abs(median(ratio * 3600 / step_s) - 1) < interval_energy_tolerance(),
            '. That is the energy of each interval in kWh, not power.', '. It is probably in another unit.'
        ),
        ' There is no long-term energy until that is mended.'
    ) as message,
    concat(
        'Load ', if(is_whole, 'the files', 'those months, from a file of their own,'),
        ' again with `--power-as energy` or the right `--power-unit`', if(is_whole, ', or correct the rating', ''), '.'
    ) as remedy
from power_scales
group by site, is_whole
