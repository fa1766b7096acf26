create table stored_mast_sensors (
    load_id integer not null,
    site varchar not null,
    asset varchar,
    measures varchar,
    height_m double,
    unit varchar,
    lat double,
    lon double,
    utc_offset_h double,
    stamps_at_end boolean
);
comment on table stored_mast_sensors is 'One row per load and logger column of IEA Task 43 metadata. Query mast_sensors.';
comment on column stored_mast_sensors.asset is 'The logger column; NULL for a station that lists none.';
comment on column stored_mast_sensors.measures is 'speed, direction, temperature or pressure; NULL for anything else.';
comment on column stored_mast_sensors.unit is 'The unit that the logger writes.';
comment on column stored_mast_sensors.utc_offset_h is 'Hours that the logger''s clock is ahead of UTC.';
comment on column stored_mast_sensors.stamps_at_end is 'Whether the logger stamps the end of each interval.';
