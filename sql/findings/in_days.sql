-- A short record as text: only 30 days, or less than two days.
create macro in_days(days) as
if(days >= 2, 'only ' || in_thousands(days) || ' days', 'less than two days')
