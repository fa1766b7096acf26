-- What a logger records beside the quantities of format 1.

alter table readings add column speed_sd_ms double;
alter table readings add column speed_max_ms double;
alter table readings add column humidity_pct double;
alter table readings add column pitch_deg double;
alter table readings add column setpoint_kw double;
alter table overlapped_readings add column speed_sd_ms double;
alter table overlapped_readings add column speed_max_ms double;
alter table overlapped_readings add column humidity_pct double;
alter table overlapped_readings add column pitch_deg double;
alter table overlapped_readings add column setpoint_kw double;
