-- One row per series and 0.05 m/s bin of the length of its anomaly vector, NULL where the direction is unknown,
-- with the sums of the anomalies in the bin. anomaly_histogram is quicker where the counts will do.
-- :mean_speed_ms: Mean length of the anomaly vector, m/s.
with lengths as (
    select
        *,
        sqrt(u_anomaly_ms * u_anomaly_ms + v_anomaly_ms * v_anomaly_ms) as length_ms
    from wind_anomalies
)

select
    series,
    speed_bin(length_ms) as bin,
    avg(length_ms) as mean_speed_ms,
    power_sums(speed_anomaly_ms) as speed_sums,
    power_sums(u_anomaly_ms) as u_sums,
    power_sums(v_anomaly_ms) as v_sums,
    sum(u_anomaly_ms * v_anomaly_ms) as uv_sum,
    sum(1 / n) as n_slots
from lengths
group by 1, 2
