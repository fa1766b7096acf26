-- Months whose energy is far from what their wind should have given, at a farm whose wind is not known.
with found as (
    select
        site,
        fit.outliers.effect_pct,
        fit.gross_mwh * net_share * (1 + fit.outliers.effect_pct / 100) as p50_mwh,
        len(fit.outliers.months) as n,
        list_transform(
            list_zip(fit.outliers.months, fit.outliers.deviations_pct),
            lambda item: concat(in_month(item[1]), ' (', in_change(item[2]), ')')
        ) as months
    from yield_fit
    where fit.outliers is not null and fit.gross_mwh is not null
)

select
    site,
    if(abs(effect_pct) >= absurd_outlier_pct(), 'stop', 'warning') as severity,
    concat(
        'In ', counted(n, 'month'), ' the energy is far from what the wind should have given. That is so in ',
        in_prose(months), '. ',
        if(
            severity = 'stop', concat('P50 would be ', in_change(effect_pct), ' without ', if(n = 1, 'it', 'them'), '.'),
            concat('The figures assume that such months recur. Without them, P50 is about ', in_case(p50_mwh, effect_pct), '.')
        )
    ) as message,
    'Ask the operator. Leave out a wrong total, or an outage that will not recur, with `windetl load exclusions`; '
    || '`availability_loss_pct` then allows for future ones.' as remedy,
    effect_pct
from found
