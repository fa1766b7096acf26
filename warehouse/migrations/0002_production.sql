-- What an owner holds beside SCADA: meters, status logs, and when each turbine was in service.

alter table stored_assets add column commissioned timestamp;
alter table stored_assets add column retired timestamp;
alter table stored_assets add column same_as varchar;

create table windetl_store.meter_readings (
    load_id integer not null,
    site varchar not null,
    asset varchar,
    start_ts timestamp not null,
    stop_ts timestamp not null,
    energy_kwh double,
    availability_loss_kwh double,
    curtailment_loss_kwh double
);
comment on table windetl_store.meter_readings is 'One row per load, meter and period of any length.';
comment on column windetl_store.meter_readings.asset is 'The meter or turbine; NULL for the whole farm.';
comment on column windetl_store.meter_readings.start_ts is 'Start of the period, UTC.';
comment on column windetl_store.meter_readings.stop_ts is 'End of the period, UTC.';
comment on column windetl_store.meter_readings.energy_kwh is 'Energy metered in the period, kWh.';
comment on column windetl_store.meter_readings.availability_loss_kwh is 'Energy that the file says was lost to stops, kWh.';
comment on column windetl_store.meter_readings.curtailment_loss_kwh is 'Energy that the file says was curtailed, kWh.';

create table windetl_store.status_events (
    load_id integer not null,
    site varchar not null,
    asset varchar not null,
    line bigint not null,
    start_ts timestamp not null,
    stop_ts timestamp,
    code varchar,
    category varchar,
    message varchar
);
comment on table windetl_store.status_events is 'One row per load and interval of a status log. Intervals may overlap.';
comment on column windetl_store.status_events.start_ts is 'Start of the state, UTC.';
comment on column windetl_store.status_events.stop_ts is 'End of the state, UTC; NULL where the log gives none.';
comment on column windetl_store.status_events.code is 'The code, as the log spells it.';
comment on column windetl_store.status_events.category is 'The category of IEC 61400-26-1.';
comment on column windetl_store.status_events.message is 'The text of the log.';
