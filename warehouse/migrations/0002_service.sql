-- Which turbines make up each farm, as warehouse/refresh/service/ works it out.

create table windetl_store.turbine_service (
    site varchar not null,
    series_id integer not null,
    state varchar not null,
    basis varchar,
    successor_id integer,
    turbine_id integer,
    logged_from timestamp,
    first_ts timestamp,
    last_ts timestamp,
    rated_kw double,
    n_readings bigint not null,
    omits_idle boolean not null,
    farm_share double
);
comment on table windetl_store.turbine_service is 'One row per id of a turbine. Query turbine_periods.';
comment on column windetl_store.turbine_service.state is 'in service, retired, renamed or total.';
comment on column windetl_store.turbine_service.successor_id is 'For a renamed id, the series that continues it.';
comment on column windetl_store.turbine_service.n_readings is 'Valid readings of the id.';
