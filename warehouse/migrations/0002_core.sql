-- From format 2, a new table goes into a schema of windetl's own, where it cannot meet a table of the user's.

create schema windetl_store;

create table windetl_store.rules (fingerprint varchar not null);
comment on table windetl_store.rules is 'One row: the rules that the stored flags and derived series were computed by.';
comment on column windetl_store.rules.fingerprint is 'Hash of those rules.';

alter table stored_definitions add column description varchar;
comment on column stored_definitions.kind is 'view, macro or macro table; hidden where an object of the user has the name.';

create table windetl_store.load_notes (
    load_id integer not null,
    reader_version integer,
    is_edited boolean not null default false
);
comment on table windetl_store.load_notes is 'At most one row per load: whether reading its files again would change it.';
comment on column windetl_store.load_notes.reader_version is 'Version of the reader that made the load; NULL for format 1.';
comment on column windetl_store.load_notes.is_edited is 'Whether its rows were changed through windetl sql --write.';

create table windetl_store.refreshes (
    site varchar,
    dataset varchar,
    series varchar[] not null,
    fingerprint varchar not null,
    refreshed_at timestamp not null
);
comment on table windetl_store.refreshes is
'One row per site or dataset whose results are stored. A row with neither stands for the results that combine them all.';
comment on column windetl_store.refreshes.series is 'The series whose results belong to it.';
comment on column windetl_store.refreshes.fingerprint is 'Hash of the views and checks that computed the results.';
comment on column windetl_store.refreshes.refreshed_at is 'When the results were stored, UTC.';

create table windetl_store.result_tables (name varchar not null, owners varchar[] not null);
comment on table windetl_store.result_tables is 'One row per table of the schema results that windetl made.';
comment on column windetl_store.result_tables.owners is 'What its rows belong to: site, dataset, series or whole.';

create table windetl_store.definition_uses (fingerprint varchar not null, uses json not null);
comment on table windetl_store.definition_uses is 'One row: what each view and macro names, to save parsing them again.';
comment on column windetl_store.definition_uses.fingerprint is 'Hash of the views and macros that were parsed.';
comment on column windetl_store.definition_uses.uses is 'For each of them, how often it names each other.';
