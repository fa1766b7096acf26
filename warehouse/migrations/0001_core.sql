-- The stored tables. None has a primary key: one makes a bulk load 9 times slower and the file 12 times larger.
-- Columns take their comments from the columns.toml files of sql/, unless they have their own here.

create table warehouse_format (format_version integer not null, fingerprint varchar not null, written_by varchar);
comment on table warehouse_format is 'One row: the format of this file.';

create table stored_definitions (name varchar not null, kind varchar not null);
comment on table stored_definitions is 'One row per view or macro that windetl stored, as against those of users.';
comment on column stored_definitions.kind is 'view, macro or macro table.';

create sequence load_ids;
create table loads (
    load_id integer not null,
    kind varchar not null,
    site varchar,
    dataset varchar,
    file varchar not null,
    sha256 varchar not null,
    size_bytes bigint not null,
    modified_at timestamp not null,
    options json not null,
    loaded_at timestamp not null,
    written_by varchar not null,
    rows_read bigint,
    rows_stored bigint,
    rows_rejected bigint,
    values_changed bigint,
    understood varchar[],
    assumed varchar[]
);
comment on table loads is 'One row per file in the warehouse. Where loads overlap, the higher load_id wins.';
comment on column loads.kind is 'The load command: scada, reanalysis, assets and so on.';

create table stored_sites (site varchar not null);
comment on table stored_sites is 'One row per site.';

create table stored_settings (site varchar not null, key varchar not null, value varchar not null);
comment on table stored_settings is 'One row per site and setting that was set. Query settings or site_settings.';

create table stored_assets (
    load_id integer not null,
    site varchar not null,
    asset varchar not null,
    lat double,
    lon double,
    elevation_m double,
    rated_kw double,
    hub_height_m double,
    rotor_diameter_m double,
    manufacturer varchar,
    turbine_model varchar
);
comment on table stored_assets is 'One row per load and turbine. Query assets.';

create sequence series_ids;
create table stored_series (
    series_id integer not null default nextval('series_ids'),
    series varchar not null,
    kind varchar not null,
    site varchar,
    dataset varchar,
    asset varchar,
    member integer,
    lat double,
    lon double,
    height_m double,
    level_hpa double,
    rated_kw double,
    peak_kw double,
    step_s integer,
    phase_s integer,
    on_grid boolean,
    sampling varchar,
    first_ts timestamp,
    last_ts timestamp,
    quantities varchar[],
    attributes map (varchar, varchar)
);
comment on table stored_series is 'One row per series, loaded or derived, summarised from load_series. Query series.';

create table load_series (
    load_id integer not null,
    series_id integer not null,
    lat double,
    lon double,
    height_m double,
    rated_kw double,
    step_s integer,
    phase_s integer,
    on_grid boolean,
    sampling varchar not null,
    first_ts timestamp not null,
    last_ts timestamp not null,
    n_readings bigint not null,
    quantities varchar[] not null,
    attributes map (varchar, varchar)
);
comment on table load_series is 'One row per load and series: what that file said about the series.';

create table readings (
    series_id integer not null,
    ts timestamp not null,
    load_id integer,
    speed_ms double,
    direction_deg double,
    power_kw double,
    temperature_c double,
    pressure_hpa double,
    sea_level_pressure_hpa double,
    flag_bits integer not null default 0,
    reporting_share double,
    normal_power_kw double
);
comment on table readings is 'One row per reading in force, loaded or derived (load_id is NULL). Query records or wind.';

create table overlapped_readings as select * from readings;
comment on table overlapped_readings is
'One row per load and reading, where several loads hold that series and time. Unloading restores from here.';

create table rejected_rows (load_id integer not null, line bigint, reason varchar not null, text varchar);
comment on table rejected_rows is 'One row per line of a file that could not be stored.';

create table stored_power_curves (
    load_id integer not null,
    site varchar not null,
    turbine_model varchar not null,
    density_kg_m3 double,
    speed_ms double not null,
    power_kw double not null
);
comment on table stored_power_curves is 'One row per load, turbine type, air density and speed. Query power_curves.';

create table stored_exclusions (
    load_id integer not null,
    site varchar not null,
    sensor varchar,
    start_ts timestamp not null,
    stop_ts timestamp,
    reason varchar
);
comment on table stored_exclusions is 'One row per load and period that an analyst excluded.';
comment on column stored_exclusions.sensor is 'The start of the names of the sensors or turbines; NULL for all.';
comment on column stored_exclusions.start_ts is 'First excluded time, UTC.';
comment on column stored_exclusions.stop_ts is 'First time that is no longer excluded, UTC; NULL for no end.';
comment on column stored_exclusions.reason is 'Why the period is excluded.';
