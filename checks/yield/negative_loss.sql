-- Abnormal operation that gave more than normal operation would have.
select
    site,
    'warning' as severity,
    concat(
        'Some power or wind is wrong. The readings that are flagged as abnormal hold ', in_decimals(-sum(loss_pct), 1),
        '% more energy than normal operation would have given, and a loss cannot be negative.'
    ) as message,
    'Look at power against wind in the quality report, and load the wrong period as an exclusion.' as remedy,
    sum(loss_pct) as effect_pct
from yield_losses
where basis = 'SCADA' and loss_pct <= -least_negative_loss_pct()
group by site
