-- What `report atlas --files` keeps in place of readings. The files of one run share a load_id, of kind summary.

create table stored_atlas_sums (
    load_id integer not null,
    series_id integer not null,
    basis varchar not null,
    speed_sums double[] not null,
    u_sums double[],
    v_sums double[],
    uv_sum double,
    log_sums double[],
    n_slots double
);
comment on table stored_atlas_sums is 'One row per summary load, series and basis. Query wind_moments.';

create table stored_atlas_bins (
    load_id integer not null,
    series_id integer not null,
    basis varchar not null,
    bin integer not null,
    n bigint not null,
    mean_speed_ms double not null
);
comment on table stored_atlas_bins is 'One row per summary load, series, basis and 0.05 m/s bin. Query atlas_bins.';
comment on column stored_atlas_bins.n is 'Speeds in the bin.';
