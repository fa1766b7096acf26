-- Loads that were taken out, and the files that projects own.

-- The rows of such a load are in tables called set_aside_NAME, which take their columns from NAME when they are needed.
create sequence windetl_store.set_aside_versions;
create table windetl_store.set_aside (
    load_id integer not null,
    kind varchar not null,
    site varchar,
    dataset varchar,
    file varchar not null,
    set_aside_at timestamp not null,
    reason varchar not null,
    pile integer not null,
    version integer not null
);
comment on table windetl_store.set_aside is 'One row per load that windetl restore can bring back, whole or in part.';
comment on column windetl_store.set_aside.kind is 'The load command: scada, reanalysis, assets and so on.';
comment on column windetl_store.set_aside.set_aside_at is 'When it was set aside, UTC.';
comment on column windetl_store.set_aside.reason is 'Why it was set aside.';
comment on column windetl_store.set_aside.pile is 'Number that the versions of one file share.';
comment on column windetl_store.set_aside.version is 'Its place in the pile. A row is stored once for a run of versions.';

alter table windetl_store.load_notes add column is_cut boolean default false;
comment on column windetl_store.load_notes.is_cut is 'Whether a later version of its file has replaced a part of it.';

alter table passes add column lost varchar[];
alter table passes add column lost_loads integer[];
comment on column passes.lost is 'The series that lost readings: how many, and of which period.';
comment on column passes.lost_loads is 'The loads that held those readings, which windetl restore brings back.';

create table windetl_store.project_files (
    project varchar not null,
    kind varchar not null,
    site varchar,
    dataset varchar,
    name varchar not null,
    pattern varchar not null,
    sha256 varchar not null,
    options json not null,
    modified_at timestamp,
    keep_removed boolean not null
);
comment on table windetl_store.project_files is 'One row per project and version of a file whose load it owns.';
comment on column windetl_store.project_files.project is 'The project file, from the folder of the warehouse.';
comment on column windetl_store.project_files.kind is 'The load command: scada, reanalysis, assets and so on.';
comment on column windetl_store.project_files.name is 'The file, from the folder of the project.';
comment on column windetl_store.project_files.pattern is 'The value of the key files that matched it.';
comment on column windetl_store.project_files.keep_removed is 'Whether its load stays when the file goes.';

-- Format 1 kept these as JSON.
insert into windetl_store.project_files by name
select
    s.project,
    s.key ->> '$[0]' as kind,
    s.key ->> '$[1]' as site,
    s.key ->> '$[2]' as dataset,
    f.value ->> 'name' as name,
    f.value ->> 'entry' as pattern,
    f.value ->> 'sha256' as sha256,
    f.value ->> 'options' as options,
    (s.state ->> 'keep_removed')::boolean as keep_removed
from (select * from stored_project_state where topic = 'files') as s
cross join json_each(s.state, '$.files') as f;
delete from stored_project_state where topic = 'files';
comment on column stored_project_state.topic is 'failures, stamps, watched, outputs, settings or index.';

-- Format 1 took a dataset with any kind of load, and so could hold one turbine twice. The next load joins the two.
update windetl_store.project_files set dataset = null where kind not in ('reanalysis', 'mast');
update loads set dataset = null where dataset is not null and kind not in ('reanalysis', 'mast', 'summary');
update stored_series set dataset = null where dataset is not null and kind = 'turbine';
