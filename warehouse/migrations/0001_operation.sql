-- What `windetl run` remembers between passes, and the log of changes made by hand.

create table passes (
    pass_id integer not null,
    project varchar not null,
    started_at timestamp not null,
    finished_at timestamp,
    loaded varchar[],
    unloaded varchar[],
    written varchar[],
    problems varchar[]
);
comment on table passes is 'One row per pass of windetl run or windetl schedule.';
comment on column passes.pass_id is 'Number of the pass.';
comment on column passes.project is 'The project file, from the folder of the warehouse.';
comment on column passes.started_at is 'When the pass began, UTC.';
comment on column passes.finished_at is 'When the pass ended, UTC; NULL if it was killed or is still running.';
comment on column passes.loaded is 'The files that the pass loaded.';
comment on column passes.unloaded is 'The files whose readings it took out.';
comment on column passes.written is 'The reports and exports that it wrote.';
comment on column passes.problems is 'What failed, in this pass or still from an earlier one.';

create table stored_project_state (
    project varchar not null, topic varchar not null, key varchar not null, state json not null
);
comment on table stored_project_state is 'One row per project and file, output or site that its passes keep track of.';
comment on column stored_project_state.project is 'The project file, from the folder of the warehouse.';
comment on column stored_project_state.topic is 'files, stamps, outputs, settings or index.';
comment on column stored_project_state.key is 'Which file, output or site.';
comment on column stored_project_state.state is 'What the last pass knew of it.';

create table hand_edits (edited_at timestamp not null, query varchar not null);
comment on table hand_edits is 'One row per change that was attempted through windetl sql --write.';
comment on column hand_edits.edited_at is 'When the query ran, UTC.';
comment on column hand_edits.query is 'The SQL.';
