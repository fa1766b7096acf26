-- Loads that were taken out, kept so that they can be brought back.

create table windetl_store.set_aside_loads as select * from loads limit 0;
alter table windetl_store.set_aside_loads add column set_aside_at timestamp;
alter table windetl_store.set_aside_loads add column reason varchar;
comment on table windetl_store.set_aside_loads is 'One row per file of a load that is set aside, as in loads.';
comment on column windetl_store.set_aside_loads.part is 'As in loads.';
comment on column windetl_store.set_aside_loads.set_aside_at is 'When it was set aside, UTC.';
comment on column windetl_store.set_aside_loads.reason is 'Why it was set aside.';

create table windetl_store.set_aside_readings as select * from readings limit 0;
comment on table windetl_store.set_aside_readings is 'One row per reading that is set aside, as its file gave it.';

create table windetl_store.set_aside_rows (load_id integer not null, name varchar not null, content json not null);
comment on table windetl_store.set_aside_rows is 'One row per row of any other table that a load which is set aside held.';
comment on column windetl_store.set_aside_rows.name is 'The table.';
comment on column windetl_store.set_aside_rows.content is 'The row.';
