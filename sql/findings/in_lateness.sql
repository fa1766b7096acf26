-- A lag as text: on time, 40 minutes late, or 3.0 hours early.
create macro in_lateness(minutes) as
if(
    abs(minutes) < on_time_min(), 'on time',
    if(abs(minutes) >= 150, in_decimals(abs(minutes) / 60, 1) || ' hours', in_thousands(abs(minutes)) || ' minutes')
    || if(minutes > 0, ' late', ' early')
)
