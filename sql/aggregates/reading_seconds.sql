-- How long one reading lasts: its series' step, or the calendar month for monthly values.
create macro reading_seconds(ts, step_s) as
if(step_s between shortest_month_s() and 31 * 86400, 86400 * day(last_day(ts)), step_s)
