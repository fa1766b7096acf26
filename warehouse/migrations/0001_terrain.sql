create table stored_terrain (
    load_id integer not null,
    site varchar not null,
    sensor varchar,
    height_m double,
    sector_deg double not null,
    z0_m double,
    orography_speedup double not null,
    roughness_speedup double not null,
    turning_deg double not null
);
comment on table stored_terrain is 'One row per load, sensor, height and sector of a terrain table. Query terrain.';
comment on column stored_terrain.sensor is 'The start of the names of the series that the row is for; NULL for all.';
