-- One row per series and 0.05 m/s bin of the length of its anomaly vector.
-- :n: Anomaly vectors in the bin.
-- :mean_speed_ms: Mean length of the anomaly vector, m/s.
with lengths as (
    select
        series,
        sqrt(u_anomaly_ms * u_anomaly_ms + v_anomaly_ms * v_anomaly_ms) as length_ms
    from wind_anomalies
)

select
    series,
    speed_bin(length_ms) as bin,
    count(*) as n,
    avg(length_ms) as mean_speed_ms
from lengths
group by 1, 2
having mean_speed_ms is not null
