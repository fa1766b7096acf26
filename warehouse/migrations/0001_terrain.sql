create table stored_terrain (load_id integer not null, site varchar not null);
comment on table stored_terrain is 'One row per load and sector of a terrain table.';
