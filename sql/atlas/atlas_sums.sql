-- One row per series and basis: the sums from which its moments follow, from its readings or its stored summaries.
select
    series,
    'wind' as basis,
    power_sums(speed_ms) as speed_sums,
    power_sums(u_ms) as u_sums,
    power_sums(v_ms) as v_sums,
    sum(u_ms * v_ms) as uv_sum,
    power_sums(ln(nullif(speed_ms, 0))) as log_sums,
    null::double as n_slots
from calendar_wind
group by series
union all
select
    series,
    'anomaly' as basis,
    power_sums(speed_anomaly_ms) as speed_sums,
    power_sums(u_anomaly_ms) as u_sums,
    power_sums(v_anomaly_ms) as v_sums,
    sum(u_anomaly_ms * v_anomaly_ms) as uv_sum,
    null as log_sums,
    round(sum(1 / n)) as n_slots
from wind_anomalies
group by series
union all
select
    s.series,
    t.basis,
    merged_sums(t.speed_sums) as speed_sums,
    merged_sums(t.u_sums) as u_sums,
    merged_sums(t.v_sums) as v_sums,
    sum(t.uv_sum) as uv_sum,
    merged_sums(t.log_sums) as log_sums,
    sum(t.n_slots) as n_slots
from stored_atlas_sums as t
inner join summarised_series as s on t.series_id = s.series_id and t.load_id = s.load_id
where t.basis = 'wind' or s.is_only_run
group by s.series, t.basis
