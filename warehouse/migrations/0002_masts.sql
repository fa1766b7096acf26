-- A logger column has a row for each period of its IEA Task 43 metadata.

alter table stored_mast_sensors add column date_from timestamp;
alter table stored_mast_sensors add column date_to timestamp;
alter table stored_mast_sensors add column gain double;
alter table stored_mast_sensors add column shift double;
alter table stored_mast_sensors add column statistic_of varchar;
comment on table stored_mast_sensors is
'One row per load, logger column and period of IEA Task 43 metadata. Query mast_sensors.';
comment on column stored_mast_sensors.measures is 'What the column holds, as --map names it; NULL if it is not read.';
comment on column stored_mast_sensors.date_from is 'Start of the period, by the logger''s clock; NULL for none.';
comment on column stored_mast_sensors.date_to is 'End of the period, by the logger''s clock; NULL for none.';
comment on column stored_mast_sensors.gain is 'Factor from the logged value to the calibrated one; NULL for none.';
comment on column stored_mast_sensors.shift is 'What is added after that factor.';
comment on column stored_mast_sensors.statistic_of is 'For a deviation or a maximum, the column of its mean.';
