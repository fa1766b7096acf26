-- A grid's wind may be spread over several files. They share one load_id, and so are unloaded together.

alter table loads add column part varchar;
comment on column loads.part is
'NULL for a load''s first file, which has its counts; pair for the rest of its wind; support for a mask and the like.';
