-- A number for the hour and calendar day of a time, the same in every year.
create macro calendar_slot(ts) as
(10000 * month(ts) + 100 * day(ts) + hour(ts))::integer
