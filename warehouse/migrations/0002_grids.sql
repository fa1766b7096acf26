-- A grid's wind without the columns that it leaves empty. A flag there is a NULL, as no grid is flagged after its load.

create table windetl_store.grid_readings (
    series_id integer not null,
    ts timestamp not null,
    load_id integer not null,
    speed_ms float,
    direction_deg float
);
comment on table windetl_store.grid_readings is 'One row per reading of a grid that has nothing but wind.';
