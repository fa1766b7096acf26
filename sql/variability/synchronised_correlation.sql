-- One row per site, measured series and model series with a synchronised month: how well their monthly means agree.
-- :n_months: Months that are complete in both.
-- :monthly_r: Correlation of their means, where there are at least six.
-- :anomaly_r: The same after removing each calendar month's mean, where at least 12 months have a twin in another year.
with anomalies as (
    select
        *,
        count(*) over season > 1 as has_twin,
        target_speed_ms - avg(target_speed_ms) over season as target_anomaly_ms,
        reference_speed_ms - avg(reference_speed_ms) over season as reference_anomaly_ms
    from synchronised_months
    window season as (partition by site, target, reference, month(month))
)

select
    site,
    target,
    reference,
    count(*) as n_months,
    if(count(*) >= 6, finite(corr(target_speed_ms, reference_speed_ms)), null) as monthly_r,
    if(
        count(*) filter (where has_twin) >= 12 and least(max(target_anomaly_ms), max(reference_anomaly_ms)) > 1e-9,
        corr(target_anomaly_ms, reference_anomaly_ms), null
    ) as anomaly_r
from anomalies
group by site, target, reference
